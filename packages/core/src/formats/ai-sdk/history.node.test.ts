import { generateText } from 'ai';
import { MockLanguageModelV4 } from 'ai/test';
import { aiSdk } from 'toolward/formats';
import { expect, test } from 'vitest';
import { assistant, codes, sendable, UNKNOWN, user } from '../../history/testing/fix.ts';

const ask = user('Go.');
const tool = (...content) => ({ role: 'tool', content });
const call = (toolCallId, more) => ({ type: 'tool-call', toolCallId, toolName: 'f', input: {}, ...more });
const result = (toolCallId, output) => ({ type: 'tool-result', toolCallId, toolName: 'f', output });
const unknown = (id) => result(id, { type: 'error-text', value: UNKNOWN });
const request = { type: 'tool-approval-request', approvalId: 'p', toolCallId: 'a' };
const decision = { type: 'tool-approval-response', approvalId: 'p', approved: true };

test('the SDK refuses a broken history, and passes the fixed one to the model', async () => {
  const usage = { inputTokens: {}, outputTokens: {} };
  const doGenerate = {
    content: [{ type: 'text', text: 'Done.' }],
    finishReason: { unified: 'stop' },
    usage,
    warnings: [],
  };
  const model = new MockLanguageModelV4({ doGenerate });
  const messages = [ask, assistant([call('a'), call('b')]), tool(result('b', 'bare')), ask];
  await expect(generateText({ model, messages })).rejects.toThrow();
  expect((await generateText({ model, messages: sendable(aiSdk, messages) })).text).toBe('Done.');
});

test('a final decision is left to the SDK, while its siblings are answered', () => {
  const fixed = sendable(aiSdk, [ask, assistant([call('a'), request, call('b')]), tool(decision)]);
  expect(fixed.slice(2)).toEqual([tool(decision, unknown('b'))]);
});

test('a decision that is no longer last does not stand for a result', () => {
  const fixed = sendable(aiSdk, [ask, assistant([call('a'), request]), tool(decision), ask]);
  expect(fixed.slice(2)).toEqual([tool(unknown('a')), tool(decision), ask]);
});

test('a call that the provider ran needs no result', () => {
  expect(codes(aiSdk, [ask, assistant([call('a', { providerExecuted: true })]), ask])).toEqual([]);
});

test.each([
  [{ output: 'bare' }, { type: 'text', value: 'bare' }],
  [{ output: { type: 'fern' } }, { type: 'json', value: { type: 'fern' } }],
  [{ output: { type: 'text', value: [1] } }, { type: 'text', value: '[1]' }],
  [
    { result: 'No.', isError: true },
    { type: 'error-text', value: 'No.' },
  ],
  [{}, { type: 'json', value: null }],
])('%j becomes a tagged output', (fields, output) => {
  const fixed = sendable(aiSdk, [
    ask,
    assistant([call('a')]),
    tool({ type: 'tool-result', toolCallId: 'a', ...fields }),
  ]);
  expect(fixed[2]).toStrictEqual(tool(result('a', output)));
});
