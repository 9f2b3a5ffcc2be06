import { anthropic } from 'toolward/formats';
import { expect, test } from 'vitest';
import { outcomes, streamOf, toolboxFor } from '../testing/toolbox.ts';

const toolbox = toolboxFor(anthropic);
const block = (index, content_block, ...deltas) => [
  { type: 'content_block_start', index, content_block },
  ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
  { type: 'content_block_stop', index },
];
const json = (partial_json) => ({ type: 'input_json_delta', partial_json });
const use = (id, name = 'any') => ({ type: 'tool_use', id, name, input: {} });
const run = (stop_reason, ...blocks) =>
  toolbox.run(streamOf([...blocks.flat(), { type: 'message_delta', delta: { stop_reason } }]));
const thought = [
  { type: 'thinking', thinking: '', signature: '' },
  { type: 'thinking_delta', thinking: 'Hm' },
];
const signature = { type: 'signature_delta', signature: 'sig' };
const search = { type: 'server_tool_use', id: 's', name: 'web_search', input: {} };

test('thinking, server tools and citations survive a stream, and sloppy input is repaired', async () => {
  const citation = { type: 'web_search_result_location', url: 'https://example.com' };
  const found = { type: 'web_search_tool_result', tool_use_id: 's', content: [] };
  const { calls, messages } = await run(
    'tool_use',
    block(0, ...thought, signature),
    block(1, search, json('{"query":'), json('"tides"}')),
    block(2, found),
    block(3, { type: 'text', text: '' }, { type: 'citations_delta', citation }, { type: 'text_delta', text: 'High' }),
    block(4, { ...use('a'), toolset_name: 'browser' }, json("{'a': True}")),
  );
  expect(outcomes(calls)).toEqual([['any', { a: true }]]);
  expect(messages.map(({ content }) => content)).toEqual([
    [
      { type: 'thinking', thinking: 'Hm', signature: 'sig' },
      { ...search, input: { query: 'tides' } },
      found,
      { type: 'text', text: 'High', citations: [citation] },
      { ...use('a'), input: { a: true }, toolset_name: 'browser' },
    ],
    [{ type: 'tool_result', tool_use_id: 'a', content: 'ran', toolset_name: 'browser' }],
  ]);
});

test.each([
  ['unsigned thinking', block(1, ...thought)],
  ['signed thinking', block(1, ...thought, signature)],
  ['a server call', block(1, search, json('{"query":"tides"}'))],
])('a turn cut after %s ends before it', async (_name, last) => {
  const text = { type: 'text', text: 'Well' };
  expect((await run('max_tokens', block(0, text), last)).messages).toEqual([{ role: 'assistant', content: [text] }]);
});

test('a paused turn keeps its open server call', async () => {
  expect((await run('pause_turn', block(0, search))).messages).toEqual([{ role: 'assistant', content: [search] }]);
});

test('a call without arguments is complete once another follows it', async () => {
  const { calls, messages } = await run('max_tokens', block(0, use('a', 'snap')), block(1, use('b')));
  expect(outcomes(calls)).toEqual([['snap', {}], 'CUT_OFF']);
  expect(messages[1].content.map(({ is_error }) => is_error)).toEqual([undefined, true]);
});

test("the SDK's partial parse of a cut call is refused", async () => {
  const content = [{ ...use('a'), input: { ids: [310] } }];
  expect(outcomes(await toolbox.check({ role: 'assistant', content, stop_reason: 'max_tokens' }))).toEqual(['CUT_OFF']);
});

test.each([
  ['one index for all', [block(0, use('a'), json('{"a":1}')), block(0, use('b'), json('{"b":2}'))]],
  ['no index', [block(undefined, use('a'), json('{"a":1}')), block(undefined, use('b'), json('{"b":2}'))]],
  [
    'a start sent twice',
    [block(0, use('a'))[0], block(0, use('a'), json('{"a":1}')), block(1, use('b'), json('{"b":2}'))],
  ],
  [
    'a stop before the input',
    [block(0, use('a')), block(1, use('b'), json('{"b":2}')), block(0, {}, json('{"a":1}'))[1]],
  ],
])('a gateway with %s', async (_name, blocks) => {
  const { calls } = await run('tool_use', ...blocks);
  expect(outcomes(calls)).toEqual([
    ['any', { a: 1 }],
    ['any', { b: 2 }],
  ]);
});

test.each([
  ['pause_turn', true],
  ['end_turn', false],
])('a reply that stops with %s is unfinished: %s', (stop_reason, unfinished) => {
  const reply = { role: 'assistant', content: [{ type: 'text', text: 'Searching.' }], stop_reason };
  const context = { findTool: () => undefined, limits: { maxReplyChars: 100, maxDepth: 8, maxCalls: 8 } };
  expect(anthropic.read(reply, context).unfinished).toBe(unfinished);
});
