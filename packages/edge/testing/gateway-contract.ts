import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import Anthropic from '@anthropic-ai/sdk';
import { GoogleGenAI } from '@google/genai';
import OpenAI from 'openai';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { CALLER_TOKEN, HELD_KEY, PAGE_ORIGIN } from './gateways.ts';
import {
  CHAT_REQUEST,
  callChunk,
  chunk,
  completion,
  FORECAST,
  JSON_TYPE,
  LAST_CHUNKS,
  STREAM_TYPE,
  sendRaw,
  startUpstream,
  stoppedUrl,
  type Upstream,
} from './upstream.ts';

type Serve = (upstream: string, stopped: string) => Promise<{ url: string; stop: () => unknown }>;

const OWN_KEY = 'own-key-with-no-known-shape';
const MENDED = { city: 'Oslo', days: 3 };

/** What the gateways of `createGateways` do on every runtime. */
export function testGateways(serve: Serve): void {
  let upstream: Upstream;
  let host: Awaited<ReturnType<Serve>>;
  const openai = (path: string, apiKey = OWN_KEY, defaultHeaders = {}) =>
    new OpenAI({ baseURL: host.url + path, apiKey, defaultHeaders, maxRetries: 0 }).chat.completions;
  const post = (path: string, body: BodyInit, headers = {}) =>
    fetch(host.url + path, { method: 'POST', body, headers });
  const takeEvents = async () => (await fetch(`${host.url}/events`)).text();
  const argsOf = ({ choices }) => JSON.parse(choices[0].message.tool_calls[0].function.arguments);

  beforeAll(async () => {
    upstream = await startUpstream();
    host = await serve(upstream.url, await stoppedUrl());
  });
  beforeEach(() => upstream.reset());
  afterAll(async () => {
    upstream.stop();
    await host?.stop();
  });

  test("repairs a compressed reply, and sends the client's key on", async () => {
    upstream.answer = (response) =>
      response.writeHead(200, { ...JSON_TYPE, 'content-encoding': 'gzip' }).end(gzipSync(completion()));
    expect(argsOf(await openai('/open').create(CHAT_REQUEST))).toEqual(MENDED);
    const headers = { authorization: `Bearer ${OWN_KEY}`, host: new URL(upstream.url).host };
    expect(upstream.received).toMatchObject([{ url: '/base/v1/chat/completions', headers }]);
  });

  test('relays text before the stream has ended, and repairs the call after it', async () => {
    let finish: () => void;
    upstream.answer = (response) => {
      response.writeHead(200, STREAM_TYPE).write(chunk({ role: 'assistant', content: 'Looking.' }));
      finish = () => response.end(callChunk() + LAST_CHUNKS);
    };
    const stream = openai('/open').stream(CHAT_REQUEST);
    stream.once('content', () => finish());
    expect(argsOf(await stream.finalChatCompletion())).toEqual(MENDED);
  });

  test("serves Anthropic's client, with its beta and version headers", async () => {
    const content = [{ type: 'tool_use', id: 'toolu_1', name: 'forecast', input: { city: 'Oslo', days: '3' } }];
    upstream.answer = (response) =>
      response
        .writeHead(200, JSON_TYPE)
        .end(JSON.stringify({ type: 'message', role: 'assistant', content, stop_reason: 'tool_use' }));
    const client = new Anthropic({ baseURL: `${host.url}/keyed`, apiKey: CALLER_TOKEN, authToken: null });
    const tools = [{ name: 'forecast', input_schema: FORECAST.parameters }];
    const message = await client.beta.messages.create({ ...CHAT_REQUEST, tools, max_tokens: 9, betas: ['b'] });
    expect(message.content).toMatchObject([{ input: MENDED }]);
    const [{ url, headers }] = upstream.received;
    expect(url).toBe('/base/v1/messages');
    expect(headers).toMatchObject({ 'anthropic-beta': 'b', 'anthropic-version': expect.any(String) });
    expect(JSON.stringify(headers)).toContain(HELD_KEY);
    expect(JSON.stringify(headers)).not.toContain(CALLER_TOKEN);
  });

  test("serves Google's client", async () => {
    const parts = [{ functionCall: { name: 'forecast', args: { city: 'Oslo', days: '3' } } }];
    const candidates = [{ content: { role: 'model', parts }, finishReason: 'STOP' }];
    upstream.answer = (response) => response.writeHead(200, JSON_TYPE).end(JSON.stringify({ candidates }));
    const { models } = new GoogleGenAI({ apiKey: CALLER_TOKEN, httpOptions: { baseUrl: `${host.url}/keyed` } });
    const tools = [{ functionDeclarations: [{ name: 'forecast', parametersJsonSchema: FORECAST.parameters }] }];
    const { functionCalls } = await models.generateContent({ model: 'm', contents: 'Hi', config: { tools } });
    expect(functionCalls).toMatchObject([{ args: MENDED }]);
    expect(upstream.received[0].headers['x-goog-api-key']).toBe(HELD_KEY);
  });

  test.each(['x-api-key', 'api-key'])('the held key goes in %s when the token came in it', async (name) => {
    await post('/keyed/models', '', { [name]: CALLER_TOKEN });
    expect(upstream.received[0].headers[name]).toBe(HELD_KEY);
    expect(upstream.received[0].headers.authorization).toBeUndefined();
  });

  test('passes both bodies byte for byte when there is nothing to mend', async () => {
    const sent = `{ "seed": 12345678901234567890, "top_p": 1.0, "note": "é",\n${JSON.stringify(CHAT_REQUEST).slice(1)}`;
    const answer = ` ${completion('{ "city": "Oslo" }')}\n`;
    upstream.answer = (response) => response.writeHead(200, JSON_TYPE).end(answer);
    expect(await (await post('/open/chat/completions', sent)).text()).toBe(answer);
    expect(String(upstream.received[0].body)).toBe(sent);
  });

  test('sends a fixed history with its new length', async () => {
    const unanswered = JSON.parse(completion('{}')).choices[0].message;
    const messages = [...CHAT_REQUEST.messages, unanswered, { role: 'user', content: 'Well?' }];
    await openai('/open').create({ ...CHAT_REQUEST, messages });
    const [{ body, headers }] = upstream.received;
    expect(JSON.parse(String(body)).messages[2]).toMatchObject({ role: 'tool', tool_call_id: 'call_1' });
    expect(headers['content-length']).toBe(String(body.length));
  });

  test('passes other routes, with their bytes, status and headers', async () => {
    const bytes = Buffer.from([0, 255, 254, 1]);
    const told = { 'retry-after': '7', 'x-request-id': 'r1' };
    upstream.answer = (response) =>
      response.writeHead(429, { ...told, 'content-encoding': 'gzip', 'set-cookie': 'a=b' }).end(gzipSync(bytes));
    const response = await post('/open/files/a%2Fb%20c/?x=%2F&y', bytes);
    expect([response.status, Buffer.from(await response.arrayBuffer())]).toEqual([429, bytes]);
    expect(Object.fromEntries(response.headers)).toMatchObject({ ...told, 'content-security-policy': 'sandbox' });
    expect(response.headers.has('set-cookie')).toBe(false);
    expect(upstream.received).toMatchObject([{ url: '/base/v1/files/a%2Fb%20c/?x=%2F&y', body: bytes }]);
  });

  test.each([
    ['HEAD', 200],
    ['GET', 304],
    ['DELETE', 204],
    ['POST', 401],
  ])('passes %s, answered with %i', async (method, status) => {
    upstream.answer = (response) => response.writeHead(status).end();
    const body = method === 'POST' ? '{}' : undefined;
    expect((await fetch(`${host.url}/open`, { method, body })).status).toBe(status);
    expect(upstream.received).toMatchObject([{ method, url: '/base/v1/' }]);
  });

  test('passes an upload that is too large to hold', async () => {
    const bytes = Buffer.alloc(34 * 2 ** 20, 'abcdefg');
    expect((await post('/open/files', bytes)).status).toBe(200);
    expect(upstream.received[0].body.equals(bytes)).toBe(true);
  });

  test('no path or header leads to another server', async () => {
    const other = await startUpstream();
    onTestFinished(other.stop);
    const { host: name } = new URL(other.url);
    const headers = { 'x-forwarded-host': name, forwarded: `host=${name}`, 'x-original-url': other.url, cookie: name };
    const paths = [`//${name}/x`, `/@${name}/x`, `/${other.url}/x`, `/%5c${name}/x`];
    for (const path of paths) await sendRaw(host.url, `/open${path}`, headers);
    expect(other.received).toEqual([]);
    expect(upstream.received.map(({ url }) => url.slice(0, 9))).toEqual(paths.map(() => '/base/v1/'));
    expect(JSON.stringify(upstream.received.map(({ headers }) => headers))).not.toContain(name);
  });

  test.each(['../x', '%2e%2E/x', '..%2fx', 'a%2F..%5cx', '%252e%252e/x', '..;/x'])(
    "the path %s does not climb out of the upstream's",
    async (path) => {
      expect([400, 404]).toContain((await sendRaw(host.url, `/open/${path}`)).status);
      expect(upstream.received).toEqual([]);
    },
  );

  test('a redirect is followed neither by the gateway nor by its client', async () => {
    const other = await startUpstream();
    onTestFinished(other.stop);
    upstream.answer = (response) => response.writeHead(307, { location: `${other.url}/?key=${OWN_KEY}` }).end();
    await expect(openai('/open').create(CHAT_REQUEST)).rejects.toMatchObject({
      code: 'UPSTREAM_REDIRECT',
      message: `502 toolward: The upstream redirects to ${other.url}, and the gateway follows no redirect.`,
    });
    expect(other.received).toEqual([]);
  });

  test('a status that HTTP does not have is named', async () => {
    upstream.answer = (response) => response.writeHead(999).end('Request denied');
    await expect(openai('/open').create(CHAT_REQUEST)).rejects.toMatchObject({
      code: 'UPSTREAM_INVALID_STATUS',
      message: expect.stringMatching(/^502 toolward: The upstream \S+ answered with status 999/),
    });
  });

  test("names a dead upstream, in the shape of each client's errors", async () => {
    const named = /The upstream http:\/\/127\.0\.0\.1:\d+ did not answer/;
    await expect(openai('/dead').create(CHAT_REQUEST)).rejects.toThrow(named);
    expect((await (await post('/dead/api/chat', '{}')).json()).error).toMatch(named);
  });

  test('no key reaches an event, even from the conversation', async () => {
    await takeEvents();
    const inQuery = 'key-in-the-query';
    upstream.answer = (response, { url, headers }) =>
      response.writeHead(200, JSON_TYPE).end(completion(`{city: '${headers.authorization.slice(7)} ${url}'}`));
    await openai('/open').create(CHAT_REQUEST, { query: { key: inQuery } });
    await openai('/keyed', CALLER_TOKEN).create(CHAT_REQUEST);
    await openai('/dead')
      .create(CHAT_REQUEST)
      .catch(() => {});
    const events = await takeEvents();
    expect(events).toContain('[redacted] /base/v1/chat/completions?key=[redacted]');
    for (const key of [OWN_KEY, HELD_KEY, CALLER_TOKEN, inQuery]) expect(events).not.toContain(key);
  });

  test('with auth, only callers pass, and their token goes no further', async () => {
    await expect(openai('/keyed').create(CHAT_REQUEST)).rejects.toMatchObject({ status: 401 });
    await expect(openai('/keyed', 'token-of-an-operator').create(CHAT_REQUEST)).rejects.toMatchObject({ status: 403 });
    expect((await fetch(`${host.url}/keyed/models`)).status).toBe(401);

    await openai('/keyed', CALLER_TOKEN).create(CHAT_REQUEST);
    await openai('/guarded', CALLER_TOKEN).create(CHAT_REQUEST);
    await openai('/guarded', OWN_KEY, { 'X-Toolward-Token': CALLER_TOKEN }).create(CHAT_REQUEST);
    const sent = upstream.received.map(({ headers }) => headers);
    expect(sent.map(({ authorization }) => authorization)).toEqual([
      `Bearer ${HELD_KEY}`,
      undefined,
      `Bearer ${OWN_KEY}`,
    ]);
    expect(JSON.stringify(sent)).not.toContain(CALLER_TOKEN);
  });

  test('a page gets in only if its origin is listed', async () => {
    expect((await post('/open/models', '', { origin: 'https://other.example' })).status).toBe(403);
    const asked = { origin: PAGE_ORIGIN, 'access-control-request-headers': 'authorization' };
    const preflight = await fetch(`${host.url}/open/models`, { method: 'OPTIONS', headers: asked });
    expect(preflight.headers.get('access-control-allow-headers')).toBe('authorization');
    expect(upstream.received).toEqual([]);

    upstream.answer = (response) => response.writeHead(200, { 'access-control-allow-origin': '*' }).end();
    const response = await post('/open/models', '', { origin: PAGE_ORIGIN });
    expect(response.headers.get('access-control-allow-origin')).toBe(PAGE_ORIGIN);
  });

  test("a client that hangs up ends the upstream's stream", async () => {
    let closed: Promise<unknown>;
    upstream.answer = (response) => {
      response.writeHead(200, STREAM_TYPE);
      const timer = setInterval(() => response.write(chunk({ content: 'More. ' })), 20);
      closed = once(response, 'close').finally(() => clearInterval(timer));
    };
    const stream = await openai('/open').create({ ...CHAT_REQUEST, stream: true });
    for await (const { choices } of stream) if (choices[0].delta.content) break;
    await expect(closed).resolves.toEqual([]);
  });

  test('a stream that breaks off in a call does not pass for whole', async () => {
    upstream.answer = (response) =>
      response
        .writeHead(200, STREAM_TYPE)
        .write(chunk({ role: 'assistant' }) + callChunk('{"city":"Os'), () => setTimeout(() => response.destroy(), 50));
    await expect(openai('/open').stream(CHAT_REQUEST).finalChatCompletion()).rejects.toThrow();
  });
}
