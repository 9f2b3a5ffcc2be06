import { generateText, isStepCount, simulateReadableStream, streamText } from 'ai';
import { MockLanguageModelV4 } from 'ai/test';

const usage = { inputTokens: { total: 1 }, outputTokens: { total: 1 } };

/** A mock model. Each reply is a list of `[name, text]` calls, and after them it stops. */
export function mockModel(replies = [], reason = 'tool-calls') {
  let step = 0;
  function next() {
    const calls = replies[step++] ?? [];
    const content = calls.map(([toolName, input, extra], index) => ({
      type: 'tool-call',
      toolCallId: `call_${index}`,
      toolName,
      input: typeof input === 'string' ? input : JSON.stringify(input),
      ...extra,
    }));
    return { content, finishReason: { unified: calls.length ? reason : 'stop' }, usage, warnings: [] };
  }
  return new MockLanguageModelV4({
    doGenerate: async () => next(),
    async doStream() {
      const { content, finishReason } = next();
      return { stream: simulateReadableStream({ chunks: [...content, { type: 'finish', finishReason, usage }] }) };
    },
  });
}

function asker(ask) {
  return async (replies, { reason, messages = [{ role: 'user', content: 'Hi' }], ...settings }) => {
    const model = mockModel(replies, reason);
    const outcome = await ask({ model, messages, stopWhen: isStepCount(9), ...settings });
    const requests = [...model.doGenerateCalls, ...model.doStreamCalls];
    const results = requests.at(-1).prompt.flatMap(({ role, content }) => (role === 'tool' ? content : []));
    return {
      ...outcome,
      requests,
      /** The outputs in the last prompt. */
      told: results.map(({ output }) => output),
      /** The whole history, after a round trip through JSON. */
      history: JSON.parse(JSON.stringify([...messages, ...outcome.responseMessages])),
    };
  };
}

/** Both of the SDK's loops, behind one signature. */
export const loops = [
  [
    'generateText',
    asker(async (request) => {
      const { steps, responseMessages } = await generateText(request);
      return { responseMessages, parts: steps.flatMap(({ content }) => content) };
    }),
  ],
  [
    'streamText',
    asker(async (request) => {
      const result = streamText({ ...request, onError() {} });
      const parts = [];
      for await (const part of result.stream) {
        if (part.type === 'error') throw part.error;
        if (part.type === 'abort') throw request.abortSignal.reason;
        parts.push(part);
      }
      return { responseMessages: await result.responseMessages, parts };
    }),
  ],
];

/** `history`, with a decision on each request in its last assistant message. */
export function decide(history, approved, reason) {
  const { content } = history.findLast(({ role }) => role === 'assistant');
  const responses = content
    .filter(({ type }) => type === 'tool-approval-request')
    .map(({ approvalId }) => ({ type: 'tool-approval-response', approvalId, approved, reason }));
  return [...history, { role: 'tool', content: responses }];
}

export const codesOf = (told) => told.map(({ type, value }) => (type === 'error-text' ? JSON.parse(value).code : 'ok'));

export function record(toolbox) {
  const events = [];
  toolbox.subscribe((event) => events.push(event));
  return Object.defineProperty(events, 'of', { value: (type) => events.filter((event) => event.type === type) });
}
