import { generateText, simulateReadableStream, streamText, tool } from 'ai';
import { MockLanguageModelV4 } from 'ai/test';
import { aiSdk } from 'toolward/formats';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { outcomes, toolboxFor } from '../testing/toolbox.ts';

const toolbox = toolboxFor(aiSdk);
const usage = { inputTokens: { total: 1 }, outputTokens: { total: 1 } };
const signed = { mock: { signature: 'sig' } };
const call = (toolCallId, toolName, input, more) => ({ type: 'tool-call', toolCallId, toolName, input, ...more });

function modelOf(parts, unified = 'tool-calls') {
  const finishReason = { unified, raw: unified };
  const chunks = [
    { type: 'reasoning-start', id: 'r' },
    { type: 'reasoning-delta', id: 'r', delta: 'Hm' },
    { type: 'reasoning-end', id: 'r', providerMetadata: signed },
    ...parts,
    { type: 'finish', finishReason, usage },
  ];
  const content = [{ type: 'reasoning', text: 'Hm', providerMetadata: signed }, ...parts];
  return new MockLanguageModelV4({
    doGenerate: async () => ({ content, finishReason, usage, warnings: [] }),
    doStream: async () => ({ stream: simulateReadableStream({ chunks }) }),
  });
}

test('the model is given the schemas as they are', async () => {
  const model = modelOf([], 'stop');
  await generateText({ model, prompt: 'Hi', tools: toolbox.definitions({ strict: true }) });
  expect(model.doGenerateCalls[0].tools.slice(0, 2)).toMatchObject([
    { name: 'find', strict: true, inputSchema: { required: ['query', 'limit'] } },
    { name: 'any', strict: false, inputSchema: { additionalProperties: {} } },
  ]);
});

describe.each([
  ['generateText', generateText],
  ['streamText', (request) => streamText(request).stream],
])('%s', (_name, ask) => {
  /** Runs a reply, and shows that the SDK takes the turn back. */
  async function run(parts, reason, ownTools) {
    const tools = { ...toolbox.definitions(), ...ownTools };
    const turn = await toolbox.run(await ask({ model: modelOf(parts, reason), prompt: 'Hi', tools }));
    await generateText({
      model: modelOf([], 'stop'),
      tools,
      messages: [{ role: 'user', content: 'Hi' }, ...turn.messages],
    });
    return turn;
  }
  const resultsOf = ({ messages }) =>
    messages.flatMap(({ content }) => content).filter(({ type }) => type === 'tool-result');

  test('calls that the SDK gave up on are repaired, and answered once', async () => {
    const turn = await run([call('a', 'find', "{'query': 'tides'}"), call('b', 'functions.snap', '{}')]);
    expect(outcomes(turn.calls)).toEqual([
      ['find', { query: 'tides' }],
      ['snap', {}],
    ]);
    expect(turn.messages[0].content[0]).toEqual({ type: 'reasoning', text: 'Hm', providerOptions: signed });
    expect(resultsOf(turn).map(({ output }) => output.type)).toEqual(['text', 'content']);
  });

  test.each(['{"ids":[310,31', ''])('a call cut at `%s` is refused', async (input) => {
    const turn = await run([call('a', 'find', '{"query":"tides"}'), call('b', 'any', input)], 'length');
    expect(outcomes(turn.calls)).toEqual([['find', { query: 'tides' }], 'CUT_OFF']);
  });

  test('calls that the SDK or the provider ran keep their results', async () => {
    const own = tool({ inputSchema: z.object({}), execute: () => 'mine' });
    const hosted = { providerExecuted: true, dynamic: true };
    const found = { type: 'tool-result', toolCallId: 'h', toolName: 'search', result: 'theirs', ...hosted };
    const turn = await run(
      [call('h', 'search', '{}', hosted), found, call('o', 'own', '{}'), call('a', 'any', '{}')],
      undefined,
      { own },
    );
    expect(outcomes(turn.calls)).toEqual([['any', {}]]);
    expect(resultsOf(turn).map(({ output }) => output.value)).toEqual(['theirs', 'mine', 'ran']);
  });
});
