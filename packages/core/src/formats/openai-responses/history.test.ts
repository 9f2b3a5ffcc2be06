import { openaiResponses } from 'toolward/formats';
import { expect, test } from 'vitest';
import { codes, sendable, UNKNOWN, user } from '../../history/testing/fix.ts';

const ask = user('Go.');
const call = (call_id, id) => ({ type: 'function_call', id, call_id, name: 'f', arguments: '{}' });
const output = (call_id) => ({ type: 'function_call_output', call_id, output: 'ok' });
const reasoning = (id, encrypted_content) => ({ type: 'reasoning', id, summary: [], encrypted_content });

test.each([
  ['custom_tool_call', { output: UNKNOWN }],
  ['apply_patch_call', { status: 'failed', output: UNKNOWN }],
  ['shell_call', { output: [{ stderr: UNKNOWN }] }],
  ['computer_call', { status: 'incomplete', output: { type: 'computer_screenshot' } }],
])('a %s is answered in its own type', (type, fields) => {
  expect(sendable(openaiResponses, [ask, { type, call_id: 'a' }])[2]).toMatchObject({
    type: `${type}_output`,
    call_id: 'a',
    ...fields,
  });
});

test('hosted calls need no output, and a tool search may have one', () => {
  const items = [ask, { type: 'web_search_call', id: 'ws_1' }, { type: 'tool_search_call', call_id: 'a' }, output('a')];
  expect(codes(openaiResponses, items)).toEqual([]);
});

test('an output may come late, and twice unless strict', () => {
  const items = [call('a'), ask, output('a'), output('a')];
  expect(codes(openaiResponses, items)).toEqual([]);
  expect(sendable(openaiResponses, items, { strict: true })).toEqual(items.slice(0, 3));
});

test('a chained request may be empty or answer stored calls, but must answer its own', () => {
  expect(codes(openaiResponses, [], { chained: true })).toEqual([]);
  expect(codes(openaiResponses, [output('a'), call('b')], { chained: true })).toEqual(['tool_call_without_result']);
});

test('reasoning before an item without an id stays only if it is encrypted', () => {
  const step = [call('a'), output('a')];
  expect(sendable(openaiResponses, [reasoning('rs_1'), ...step])).toEqual(step);
  expect(sendable(openaiResponses, [reasoning('rs_1', 'c2ln'), ...step])).toEqual([
    reasoning(undefined, 'c2ln'),
    ...step,
  ]);
});

test('without a store, references go, and so do the ids that depend on lost reasoning', () => {
  const items = [
    { type: 'item_reference', id: 'msg_0' },
    reasoning('rs_1'),
    call('a', 'fc_1'),
    output('a'),
    call('b', 'fc_2'),
    output('b'),
  ];
  expect(sendable(openaiResponses, items, { store: false })).toEqual([call('a'), ...items.slice(3)]);
});

test('a different item under a repeated id loses only the id', () => {
  const said = (id, content) => ({ type: 'message', id, role: 'assistant', phase: 'commentary', content });
  expect(sendable(openaiResponses, [said('msg_1', 'One'), said('msg_1', 'Two')])).toEqual([
    said('msg_1', 'One'),
    said(undefined, 'Two'),
  ]);
});
