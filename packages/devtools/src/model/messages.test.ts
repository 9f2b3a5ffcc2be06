import { expect, test } from 'vitest';
import { partsOf } from './messages.ts';

const [id, name, input] = ['id1', 'find', { q: 1 }];
const json = JSON.stringify(input);

test.each(
  Object.entries({
    openai: [
      { role: 'assistant', content: null, tool_calls: [{ id, type: 'function', function: { name, arguments: json } }] },
      { role: 'tool', tool_call_id: id, content: 'found' },
    ],
    responses: [
      { type: 'function_call', id: 'fc_1', call_id: id, name, arguments: json },
      { type: 'function_call_output', call_id: id, output: 'found' },
    ],
    anthropic: [
      { role: 'assistant', content: [{ type: 'tool_use', id, name, input }] },
      { role: 'user', content: [{ type: 'tool_result', tool_use_id: id, content: 'found' }] },
    ],
    gemini: [
      { role: 'model', parts: [{ functionCall: { id, name, args: input } }] },
      { role: 'user', parts: [{ functionResponse: { id, name, response: { output: 'found' } } }] },
    ],
    bedrock: [
      { role: 'assistant', content: [{ toolUse: { toolUseId: id, name, input } }] },
      { role: 'user', content: [{ toolResult: { toolUseId: id, content: [{ text: 'found' }] } }] },
    ],
    aiSdk: [
      { role: 'assistant', content: [{ type: 'tool-call', toolCallId: id, toolName: name, input }] },
      { role: 'tool', content: [{ type: 'tool-result', toolCallId: id, toolName: name, output: { value: 'found' } }] },
    ],
  }),
)('a call is tied to its result: %s', (_, messages) => {
  expect(partsOf(messages)).toMatchObject([
    { kind: 'call', id, name, text: json },
    { kind: 'result', id, text: expect.stringContaining('found') },
  ]);
});

test('what is not known shows as JSON', () => {
  const parts = partsOf({ role: 'user', content: [{ type: 'text', text: 'Hi' }, { type: 'image' }] });
  expect(parts.map(({ text }) => text)).toEqual(['Hi', '{"type":"image"}']);
});
