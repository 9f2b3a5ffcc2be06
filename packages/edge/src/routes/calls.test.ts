import { defineTool, ToolFailure } from 'toolward';
import { expect, test } from 'vitest';
import { createTestApp } from '../../testing/app.ts';
import { clientOf, reply } from '../../testing/client.ts';
import { faultyStore } from '../../testing/faulty-store.ts';

function setUp(options) {
  const { app, counts } = createTestApp(options);
  return { app, counts, alice: clientOf(app, 'alice'), bob: clientOf(app, 'bob') };
}

test.each([
  'openai',
  'openaiResponses',
  'openai-responses',
  'anthropic',
  'gemini',
  'bedrock',
  'mistral',
  'deepseek',
  'aiSdk',
  'ai-sdk',
  'text',
  'plain',
])('lists the tools as %s', async (format) => {
  const { status, body } = await setUp().alice.ask(`/v1/tools?format=${format}`);
  expect([status, JSON.stringify(body.tools)]).toEqual([200, expect.stringContaining('flaky')]);
});

test('gives strict definitions on request', async () => {
  const { body } = await setUp().alice.ask('/v1/tools?strict=true');
  expect(body.tools[0].function.strict).toBe(true);
});

test('checks and repairs without running', async () => {
  const { alice, counts } = setUp();
  const { body } = await alice.post('/v1/check', {
    reply: reply(['count', "{name: 'a'}"], ['echo', {}]),
    allowTools: ['count'],
  });
  expect(body.calls).toMatchObject([{ ok: true, args: { name: 'a' } }, { error: { code: 'TOOL_NOT_ALLOWED' } }]);
  expect(counts).toEqual({});
});

test('runs a reply in the format asked for, under the context of its sender', async () => {
  const content = [{ type: 'tool_use', id: 'toolu_1', name: 'count', input: { name: 'a' } }];
  const { body } = await setUp().alice.post('/v1/run?format=anthropic', { reply: { role: 'assistant', content } });
  expect(body.calls[0].result).toEqual({ total: 1, callerId: 'alice', team: 'team of alice' });
  expect(body.messages[1]).toMatchObject({ role: 'user', content: [{ type: 'tool_result', tool_use_id: 'toolu_1' }] });
});

test('an idempotency key repeats the outcome, for its own caller and reply only', async () => {
  const { alice, bob, counts } = setUp();
  const first = await alice.run('count', { name: 'a' }, 'key');
  expect((await alice.run('count', { name: 'a' }, 'key')).body).toEqual(first.body);
  expect(await alice.run('count', { name: 'b' }, 'key')).toMatchObject({
    status: 422,
    body: { code: 'IDEMPOTENCY_CONFLICT' },
  });
  expect((await bob.run('count', { name: 'a' }, 'key')).body.calls[0].result).toMatchObject({
    total: 2,
    callerId: 'bob',
  });
  for (const key of ['', 'k'.repeat(256)]) expect((await alice.run('count', { name: 'a' }, key)).status).toBe(400);
  expect(counts).toEqual({ a: 2 });
});

test("one caller's loop does not stop another's conversation of the same name", async () => {
  const { alice, bob } = setUp();
  const again = async (who) =>
    (await who.post('/v1/run', { reply: reply(['echo', {}]), conversationId: 'c' })).body.calls[0];
  for (let n = 0; n < 3; n++) await again(alice);
  expect((await again(alice)).error.code).toBe('LOOP_DETECTED');
  expect((await again(bob)).ok).toBe(true);
});

test('with the store down, calls go on, breakers act locally, and keyed runs are refused', async () => {
  const { alice, counts } = setUp({ store: Object.assign(faultyStore(), { down: '' }) });
  expect((await alice.run('count', { name: 'a' })).body.calls[0].ok).toBe(true);
  await alice.run('flaky', {});
  expect((await alice.run('flaky', {})).body.calls[0].error.code).toBe('CIRCUIT_OPEN');
  expect(await alice.run('count', { name: 'a' }, 'key')).toMatchObject({
    status: 503,
    body: { code: 'STORE_UNAVAILABLE' },
  });
  expect(counts).toEqual({ a: 1, flaky: 3 });
});

test("a tool's own STORE_UNAVAILABLE is its call's failure, not the request's", async () => {
  const execute = () => Promise.reject(new ToolFailure('Shop closed', { code: 'STORE_UNAVAILABLE' }));
  const { alice } = setUp({ tools: [defineTool({ name: 'shop', input: {}, execute })] });
  expect((await alice.run('shop', {})).status).toBe(200);
});

test('answers with results that JSON cannot carry', async () => {
  const cycle = { name: 'a' };
  cycle.self = cycle;
  const results = [{ big: 1n, map: new Map([['a', 1]]), set: new Set([1]), failure: new Error('No') }, cycle];
  const { alice } = setUp({ tools: [defineTool({ name: 'odd', input: {}, execute: () => results.shift() })] });
  const { body } = await alice.post('/v1/run', { reply: reply(['odd', {}], ['odd', {}]) });
  expect(body.calls.map(({ result }) => result)).toEqual([
    { big: '1', map: { a: 1 }, set: [1], failure: { name: 'Error', message: 'No' } },
    { name: 'a', self: '[Circular]' },
  ]);
});

test.each([undefined, () => ({ text: 'Paid' })])(
  'answers with what a toJSON gives, with toModel %s',
  async (toModel) => {
    class Amounts extends Array {
      toJSON() {
        return { total: 3n };
      }
    }
    const { alice } = setUp({
      tools: [defineTool({ name: 'sum', input: {}, execute: () => Amounts.of(1, 2), toModel })],
    });
    expect((await alice.run('sum', {})).body.calls).toMatchObject([{ ok: true, result: { total: '3' } }]);
  },
);

test('validates and fixes a history', async () => {
  const { alice } = setUp();
  const messages = [{ role: 'user', content: 'Hi' }, reply(['echo', {}])];
  expect((await alice.post('/v1/history/validate', { messages })).body.errors).toMatchObject([
    { code: 'tool_call_without_result' },
  ]);
  expect((await alice.post('/v1/history/fix', { messages, mode: 'conservative' })).body.valid).toBe(false);
  const { fixedMessages } = (await alice.post('/v1/history/fix', { messages })).body;
  expect(fixedMessages[2]).toMatchObject({ role: 'tool', tool_call_id: 'call_0' });
  expect((await alice.post('/v1/history/validate', { messages: fixedMessages })).body.valid).toBe(true);
});

test("Bedrock's images come as base64, and a binary result as a note", async () => {
  const photo = defineTool({
    name: 'photo',
    input: { type: 'object' },
    execute: () => new Uint8Array(3),
    toModel: () => ({ text: 'A photo', media: [{ mediaType: 'image/png', data: 'AAEC' }] }),
  });
  const message = { role: 'assistant', content: [{ toolUse: { toolUseId: 'a', name: 'photo', input: {} } }] };
  const { body } = await setUp({ tools: [photo] }).alice.post('/v1/run?format=bedrock', { reply: message });
  expect(body.messages[1].content[0].toolResult.content[1].image.source).toEqual({ bytes: 'AAEC' });
  expect(body.calls[0].result).toBe('[Binary, 3 bytes]');
});

test('a caller reads neither what an output schema keeps in, nor a secret that a validator threw', async () => {
  const output = { type: 'object', additionalProperties: false };
  const user = defineTool({ name: 'user', input: { type: 'object' }, output, execute: () => ({ born: 'hidden' }) });
  const validate = () => Promise.reject(new Error('No postgres://admin:hidden@db/main'));
  const broken = defineTool({ name: 'broken', input: { '~standard': { version: 1, vendor: 'own', validate } } });
  const { alice } = setUp({ tools: [user, broken] });
  const { body } = await alice.post('/v1/run', { reply: reply(['user', {}], ['broken', {}]), events: true });
  expect(body.calls.map(({ error }) => error.violations[0].path)).toEqual(['$.born', '$']);
  expect(JSON.stringify(body)).not.toContain('hidden');
});

test('a plain call with its arguments under another key is refused, and does not run without them', async () => {
  const { body } = await setUp().alice.post('/v1/run?format=plain', { reply: [{ name: 'echo', arguments: { a: 1 } }] });
  expect(body.code).toBe('INVALID_REPLY');
});
