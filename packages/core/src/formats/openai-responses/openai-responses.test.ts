import { openaiResponses, withTextCalls } from 'toolward/formats';
import { expect, test } from 'vitest';
import { outcomes, streamOf, toolboxFor } from '../testing/toolbox.ts';

const toolbox = toolboxFor(openaiResponses);
const reasoning = { type: 'reasoning', id: 'rs_1', summary: [], encrypted_content: 'sealed' };
const call = { type: 'function_call', id: 'fc_1', call_id: 'c1', name: 'any', arguments: '{"a":1}' };
const output = { type: 'function_call_output', call_id: 'c1', output: 'ran' };
const message = (text) => ({
  type: 'message',
  id: 'msg_1',
  role: 'assistant',
  phase: 'commentary',
  status: 'completed',
  content: [{ type: 'output_text', text, annotations: [] }],
});
const event = (type, output_index, fields) => ({ type: `response.${type}`, output_index, ...fields });

test('reasoning, hosted calls and the phase go back, and what the SDK parsed does not', async () => {
  const search = { type: 'web_search_call', id: 'ws_1', status: 'completed' };
  const { messages } = await toolbox.run([reasoning, search, message('Hm'), { ...call, parsed_arguments: { a: 1 } }]);
  expect(messages).toEqual([reasoning, search, message('Hm'), call, output]);
});

test('reasoning that led to nothing is left out', async () => {
  expect((await toolbox.run({ status: 'incomplete', output: [reasoning] })).messages).toEqual([]);
});

test("an item id that the API would refuse is left out, and with it the reasoning's", async () => {
  const { messages } = await toolbox.run([reasoning, { ...call, id: 'c1' }]);
  expect(messages).toEqual([{ ...reasoning, id: undefined }, { ...call, id: undefined }, output]);
});

test('reasoning keeps its message when the text was all a leaked call', async () => {
  const leak = message('<tool_call>{"name":"any","arguments":{"a":1}}</tool_call>');
  const { messages } = await toolboxFor(withTextCalls(openaiResponses)).run([reasoning, leak]);
  expect(messages).toMatchObject([reasoning, message(''), { name: 'any' }, { output: 'ran' }]);
});

test('a custom call gets an output of its own kind', async () => {
  const custom = { type: 'custom_tool_call', id: 'ctc_1', call_id: 'c1', name: 'sql', input: 'select 1' };
  expect((await toolbox.run([custom])).messages).toMatchObject([custom, { type: 'custom_tool_call_output' }]);
});

const added = event('output_item.added', 0, { item: { ...call, arguments: '' } });
const completed = { type: 'response.completed', response: { status: 'completed', output: [] } };

test.each([
  ['only deltas', [added, event('function_call_arguments.delta', 0, { delta: call.arguments })]],
  ['only the whole arguments', [added, event('function_call_arguments.done', 0, { arguments: call.arguments })]],
  ['only the finished item', [event('output_item.done', 0, { item: call })]],
  [
    'ids that change',
    [{ ...added, item: { ...added.item, id: 'fc_0' } }, event('output_item.done', 0, { item: call })],
  ],
  ['the item finished twice', [added, ...[0, 1].map((index) => event('output_item.done', index, { item: call }))]],
])('a stream with %s and an empty final output', async (_name, events) => {
  expect((await toolbox.run(streamOf([...events, completed]))).messages).toEqual([call, output]);
});

test('a failed response throws its error, unless it has calls to answer', async () => {
  const failed = { type: 'response.failed', response: { status: 'failed', error: { message: 'Overloaded' } } };
  await expect(toolbox.check(streamOf([failed]))).rejects.toThrow('Overloaded');
  expect(outcomes(await toolbox.check(streamOf([added, failed])))).toEqual(['CUT_OFF']);
});
