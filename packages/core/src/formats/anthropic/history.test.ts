import { anthropic } from 'toolward/formats';
import { expect, test } from 'vitest';
import { assistant, codes, quoting, sendable, UNKNOWN, user } from '../../history/testing/fix.ts';

const ask = user('Go.');
const goOn = user('Continue.');
const system = { role: 'system', content: 'Be brief.' };
const text = (text) => ({ type: 'text', text });
const call = (id, input = {}) => ({ type: 'tool_use', id, name: 'f', input });
const result = (id) => ({ type: 'tool_result', tool_use_id: id, content: 'ok' });
const search = { type: 'server_tool_use', id: 's', name: 'web_search', input: {} };
const found = {
  type: 'web_search_tool_result',
  tool_use_id: 's',
  content: [{ encrypted_content: 'QUJD'.repeat(100), title: 'Locks' }],
};

test('a placeholder joins the other results, before the text, and echoes the toolset', () => {
  const fixed = sendable(anthropic, [
    ask,
    assistant([{ ...call('a'), toolset_name: 'browser' }, call('b')]),
    user([text('Hi.'), result('b')]),
  ]);
  const placeholder = { ...result('a'), content: UNKNOWN, is_error: true, toolset_name: 'browser' };
  expect(fixed[2]).toEqual(user([placeholder, result('b'), text('Hi.')]));
});

test('input is parsed if it can be, and wrapped if not', () => {
  const fixed = sendable(anthropic, [ask, assistant([call('a', '{"n":1}'), call('b', '{"n":'), call('c', null)])]);
  expect(fixed[1].content.map(({ input }) => input)).toEqual([{ n: 1 }, { value: '{"n":' }, {}]);
});

test('a result stored in the assistant turn or under the role "tool" becomes the user\'s', () => {
  const valid = [ask, assistant([call('a')]), user([result('a')])];
  expect(sendable(anthropic, [ask, assistant([call('a'), result('a')])])).toEqual(valid);
  expect(sendable(anthropic, [ask, assistant([call('a')]), { role: 'tool', content: [result('a')] }])).toEqual(valid);
});

test('a system message goes behind the results and the user', () => {
  const [asked, answered] = [assistant([call('a')]), user([result('a')])];
  expect(sendable(anthropic, [ask, asked, system, answered])).toEqual([ask, asked, answered, system]);
  expect(sendable(anthropic, [system, ask])).toEqual([ask, system]);
  expect(sendable(anthropic, [ask, assistant('Hi.'), system])).toEqual([ask, assistant('Hi.'), goOn, system]);
  expect(codes(anthropic, [ask, assistant([search, found]), system])).toEqual([]);
});

test('a paused turn stays open, even when strict', () => {
  expect(codes(anthropic, [ask, assistant([search])], { strict: true })).toEqual([]);
});

test('a server result that came too late is kept as text, without its encrypted pages', () => {
  const fixed = sendable(anthropic, [ask, assistant([search]), ask, assistant([found]), ask]);
  expect(fixed).toEqual([ask, ask, assistant([text(quoting('omitted.*Locks'))]), ask]);
});

test('signed thinking that ends the history is kept', () => {
  const thinking = { type: 'thinking', thinking: 'Hm.', signature: 'c2ln' };
  expect(sendable(anthropic, [ask, assistant([thinking])])).toEqual([
    ask,
    assistant([thinking, text('(no content)')]),
    goOn,
  ]);
});

test('whitespace beside real content and an empty prefill pass, unless strict', () => {
  const messages = [user([text(' '), text('Go.')]), assistant([])];
  expect(codes(anthropic, messages)).toEqual([]);
  expect(sendable(anthropic, messages, { strict: true })).toEqual([user([text('Go.')]), goOn]);
});
