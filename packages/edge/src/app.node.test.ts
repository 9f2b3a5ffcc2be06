import { Agent, request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { Hono } from 'hono';
import { hc } from 'hono/client';
import { HTTPException } from 'hono/http-exception';
import { fromJsonSchema } from 'toolward';
import { createEdgeApp, tokenAuth } from 'toolward/edge';
import { describe, expect, test, vi } from 'vitest';
import { auth, createTestApp, ORIGIN } from '../testing/app.ts';
import { clientOf, reply } from '../testing/client.ts';
import { GUARDED_ROUTES, testRoles } from '../testing/role-contract.ts';
import { serveForTest } from '../testing/serve.ts';

const { app, toolbox } = createTestApp();
const alice = clientOf(app, 'alice');
const echo = JSON.stringify({ reply: reply(['echo', { é: 1 }]) });

describe('set-up', () => {
  test.each([
    [{ toolbox }, 'needs `auth`'],
    [{ auth }, 'needs a `toolbox`'],
    [{ toolbox, auth, origins: ['*'] }, '"*" is no origin'],
    [{ toolbox, auth, origins: ['https://app.example/'] }, 'is no origin'],
    [{ toolbox, auth, maxBodyBytes: Number.NaN }, 'maxBodyBytes'],
  ])('refuses mistake %#', (options, message) => expect(() => createEdgeApp(options)).toThrow(message));

  test('tokenAuth takes only whole tokens, and none that is unset or shared', () => {
    const entry = (id, token) => ({ id, token, roles: ['caller'] });
    const identify = tokenAuth([entry('unset', undefined), entry('blank', ' '), entry('a', 'abc\n')]);
    expect(identify('abc')).toEqual({ id: 'a', roles: ['caller'] });
    for (const token of [undefined, '', ' ', 'ab', 'abcabc', 'abd']) expect(identify(token)).toBeUndefined();
    expect(() => tokenAuth([entry('a', 'same'), entry('b', 'same')])).toThrow('"a" and "b" have the same token');
  });
});

describe('roles', () => {
  testRoles(() => app);

  test('no route is left out of those tests', () => {
    const paths = new Set(app.routes.map(({ path }) => path));
    expect(paths).toEqual(new Set(['/healthz', '/openapi.json', ...GUARDED_ROUTES.map(([, path]) => path)]));
  });

  test.each([
    [() => Promise.reject('database password is wrong'), 500, 'AUTH_FAILED'],
    [() => ({ id: 'a', roles: 'not a caller' }), 500, 'AUTH_FAILED'],
    [() => Promise.reject(new HTTPException(401, { message: 'Expired' })), 401, 'UNAUTHORIZED'],
  ])('an auth that fails lets nobody in (%#)', async (auth, status, code) => {
    using log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const answer = await clientOf(createTestApp({ auth }).app, 'alice').ask('/v1/tools');
    expect(answer).toMatchObject({ status, body: { code } });
    expect(answer.body.message).not.toContain('password');
    expect(log).toHaveBeenCalledTimes(status === 500 ? 1 : 0);
  });

  test('a cookie counts only from the pages that are named', async () => {
    const { app } = createTestApp({ auth: (_, c) => c.req.header('Cookie') && { id: 'a', roles: ['caller'] } });
    const from = async (Origin) =>
      (await app.request('/v1/run', { method: 'POST', body: echo, headers: { Cookie: 'a', Origin } })).status;
    const origins = [ORIGIN, 'http://localhost', 'https://other.example', 'null'];
    expect(await Promise.all(origins.map(from))).toEqual([200, 200, 403, 403]);
  });
});

describe('CORS', () => {
  const allowed = async (app, path, Origin, method = 'OPTIONS') =>
    (await app.request(path, { method, headers: { Origin } })).headers.get('Access-Control-Allow-Origin');

  test('is off until origins are named, and then covers refusals too', async () => {
    expect(await allowed(createEdgeApp({ toolbox, auth }), '/v1/run', ORIGIN)).toBeNull();
    expect(await allowed(app, '/v1/run', 'https://other.example')).toBeNull();
    expect(await allowed(app, '/v1/run', ORIGIN)).toBe(ORIGIN);
    expect(await allowed(app, '/v1/events', ORIGIN, 'GET')).toBe(ORIGIN);
  });

  test("does not reach a host app's own routes", async () => {
    const host = new Hono().route('/', app).get('/v1/own', (c) => c.text('own'));
    expect(await allowed(host, '/v1/own', ORIGIN, 'GET')).toBeNull();
    expect((await host.request('/v1/own')).status).toBe(200);
  });
});

describe('bodies', () => {
  test.each([
    ['a form, as curl -d calls it', echo],
    ['UTF-8 with a mark', `\ufeff${echo}`],
    ['UTF-16LE', Buffer.from(`\ufeff${echo}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${echo}`, 'utf16le').swap16()],
  ])('reads JSON sent as %s', async (_, body) => {
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
    const answer = await clientOf(await serveForTest(app), 'alice').ask('/v1/run', { method: 'POST', body, headers });
    expect(answer.body.calls[0].result).toEqual({ é: 1 });
  });

  test.each([
    ['/v1/run', '', 'INVALID_JSON', 'empty'],
    ['/v1/run', '{"reply":', 'INVALID_JSON', 'not JSON'],
    ['/v1/run', Buffer.from(echo, 'latin1'), 'INVALID_JSON', 'utf-8'],
    ['/v1/run', Buffer.from(echo, 'utf16le'), 'INVALID_JSON', 'UTF-16'],
    ['/v1/run', gzipSync(echo), 'INVALID_JSON', 'gzip'],
    ['/v1/run', '{}', 'INVALID_REQUEST', 'reply'],
    ['/v1/run', '{"reply":{},"context":{"team":"admins"}}', 'INVALID_REQUEST', 'context'],
    ['/v1/run', '{"reply":"hello"}', 'INVALID_REPLY', 'openai'],
    ['/v1/run?format=plain', '{"reply":[null]}', 'INVALID_REPLY', 'list of calls'],
    ['/v1/run?format=constructor', echo, 'UNKNOWN_FORMAT', 'openaiResponses'],
    ['/v1/history/fix?format=plain', '{"messages":[]}', 'UNKNOWN_FORMAT', 'no rules'],
    ['/v1/history/fix', `{"messages":[${'['.repeat(100_000)}${']'.repeat(100_000)}]}`, 'INVALID_REQUEST', 'deep'],
  ])('%s names the cause of fault %#', async (path, body, code, cause) => {
    const { status, body: answer } = await alice.ask(path, { method: 'POST', body });
    expect([status, answer]).toEqual([
      400,
      { error: true, code, message: expect.stringMatching(new RegExp(cause, 'i')) },
    ]);
  });

  test.each([
    ['/v1/run', { 'Content-Length': '1000000' }],
    ['/v1/run', { 'Transfer-Encoding': 'chunked' }],
    ['/mcp', { 'Transfer-Encoding': 'chunked' }],
  ])('%s answers 413 before a body with %o has ended', async (path, headers) => {
    const url = await serveForTest(createTestApp({ maxBodyBytes: 100 }).app);
    const sending = request(url + path, {
      method: 'POST',
      headers: { ...headers, Authorization: 'Bearer alice-token' },
    });
    sending.write('x'.repeat(101));
    const response = await new Promise((resolve, reject) => sending.on('response', resolve).on('error', reject));
    expect(response.statusCode).toBe(413);
    sending.destroy();
  });

  test.each([[{}], [{ 'Transfer-Encoding': 'chunked' }]])(
    'after a 413 with %o, the connection serves the next request',
    async (more) => {
      const slow = { name: 'slow', input: {}, execute: () => new Promise((resolve) => setTimeout(resolve, 800)) };
      const url = await serveForTest(createTestApp({ maxBodyBytes: 1000, tools: [slow] }).app);
      const options = { method: 'POST', agent: new Agent({ keepAlive: true, maxSockets: 1 }) };
      const send = (body) =>
        new Promise((resolve, reject) =>
          request(`${url}/v1/run`, { ...options, headers: { ...more, Authorization: 'Bearer alice-token' } })
            .on('response', (response) => response.resume().on('end', () => resolve(response.statusCode)))
            .on('error', reject)
            .end(body),
        );
      expect([await send('x'.repeat(2_000_000)), await send(JSON.stringify({ reply: reply(['slow', {}]) }))]).toEqual([
        413, 200,
      ]);
    },
  );

  test.each(['text', 'json', 'arrayBuffer'])(
    'takes a body that a middleware has read as %s, within the limit',
    async (as) => {
      const host = new Hono()
        .use((c, next) => c.req[as]().then(next))
        .route('/', createTestApp({ maxBodyBytes: 500 }).app);
      const send = (path, text) =>
        clientOf(host, 'alice').ask(path, { method: 'POST', body: new Blob([text]).stream(), duplex: 'half' });
      expect((await send('/v1/run', echo)).body.calls[0].result).toEqual({ é: 1 });
      expect((await send('/mcp', echo)).body.body).toBe(echo);
      expect((await send('/v1/run', JSON.stringify({ reply: 'x'.repeat(500) }))).status).toBe(413);
    },
  );

  test.each(['text', 'json'])('refuses bytes that a middleware has damaged by reading them as %s', async (as) => {
    const { app, counts } = createTestApp();
    const host = new Hono().use((c, next) => c.req[as]().then(next)).route('/', app);
    const send = (path, name, encoding) => {
      const body = Buffer.from(JSON.stringify({ reply: reply(['count', { name }]) }), encoding);
      const headers = { 'Content-Length': `${body.length}` };
      return clientOf(host, 'alice').ask(path, { method: 'POST', body, headers });
    };
    for (const path of ['/v1/run', '/mcp']) {
      expect(await send(path, 'Müller', 'latin1')).toMatchObject({
        status: 400,
        body: { code: 'INVALID_JSON', message: expect.stringContaining('not valid UTF-8') },
      });
    }
    await send('/v1/run', 'meant \ufffd', 'utf8');
    expect(counts).toEqual({ 'meant \ufffd': 1 });
  });

  test.each([
    ['the raw request', (c) => c.req.raw.text()],
    ['a form', (c) => c.req.formData()],
  ])('blames a middleware that has used the body up as %s', async (_, read) => {
    using log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const host = new Hono().use((c, next) => read(c).then(next)).route('/', createTestApp().app);
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
    const { status, body } = await clientOf(host, 'alice').ask('/v1/run', { method: 'POST', headers, body: echo });
    expect([status, body.message]).toEqual([500, expect.stringContaining('middleware')]);
    expect(log).toHaveBeenCalledOnce();
  });
});

test('errors are JSON without a stack or a secret, in a host app too', async () => {
  using log = vi.spyOn(console, 'error').mockImplementation(() => {});
  expect(await alice.ask('/v1/run')).toMatchObject({ status: 404, body: { code: 'NOT_FOUND' } });
  const mcp = () =>
    Promise.reject(new Error('Bad key sk-live-0123456789abcdefghijklmn\n    at handler (/srv/a.js:1:1)'));
  const host = new Hono().route('/agent', createTestApp({ mcp }).app);
  const { status, body } = await clientOf(host, 'alice').post('/agent/mcp', {});
  expect([status, body]).toEqual([500, { error: true, code: 'INTERNAL_ERROR', message: 'Bad key [redacted]' }]);
  expect(log).toHaveBeenCalledOnce();
});

test.each(['/mcp', '/v1/check'])('the answer of %s has the headers that auth set', async (path) => {
  function auth(_, c) {
    c.res.headers.set('Set-Cookie', 'session=renewed');
    return { id: 'alice', roles: ['caller'] };
  }
  const { status, headers } = await clientOf(createTestApp({ auth, origins: [] }).app).post(path, { reply: reply() });
  expect([status, headers.getSetCookie()]).toEqual([200, ['session=renewed']]);
});

test("mcp gets the request, the caller's context and a scope", async () => {
  expect((await alice.post('/mcp', { jsonrpc: '2.0' })).body).toEqual({
    context: { callerId: 'alice', team: 'team of alice' },
    scope: 'alice',
    body: '{"jsonrpc":"2.0"}',
  });
});

test("Hono's client reaches the routes", async () => {
  const client = hc(await serveForTest(app), { headers: { Authorization: 'Bearer alice-token' } });
  const response = await client.v1.run.$post({ query: { format: 'plain' }, json: { reply: [{ name: 'echo' }] } });
  expect(await response.json()).toMatchObject({ status: 'done', messages: [{ name: 'echo', text: '{}' }] });
});

test('the OpenAPI document has every route, and the answers fit it', async () => {
  const host = new Hono().route('/agent', createTestApp().app);
  const { servers, paths, components } = (await clientOf(host).ask('/agent/openapi.json')).body;
  expect(servers).toEqual([{ url: '/agent' }]);
  const seen = new Set(['/v1/events']);
  async function fits(id, template, body, parameter = '') {
    const [[method, { responses }]] = Object.entries(paths[template]);
    const path = `/agent${template.replace(/{\w+}/, encodeURIComponent(parameter))}`;
    const answer = await clientOf(host, id).ask(path, { method, body: JSON.stringify(body) });
    const { schema } = responses[answer.status].content['application/json'];
    expect(fromJsonSchema({ ...schema, components })['~standard'].validate(answer.body).issues).toBeUndefined();
    seen.add(template);
    return answer.body;
  }
  const calls = reply(['echo', {}], ['missing', {}], ['pay', { name: 'a' }]);
  for (const path of ['/healthz', '/openapi.json', '/v1/tools', '/v1/breakers']) await fits('both', path);
  await fits(undefined, '/v1/tools');
  await fits('alice', '/v1/check', { reply: calls });
  for (const path of ['/v1/history/validate', '/v1/history/fix']) await fits('alice', path, { messages: [calls] });
  const { id } = await fits('alice', '/v1/run', { reply: calls, events: true });
  const { approvals } = await fits('olga', '/v1/approvals');
  for (const approved of [true, false]) await fits('olga', '/v1/approvals/{id}', { approved }, approvals[0].id);
  for (const path of ['/v1/runs/{id}', '/v1/runs/{id}/withdraw']) await fits('alice', path, undefined, id);
  for (const key of ['services/flaky', 'none']) await fits('olga', '/v1/breakers/{key}/reset', undefined, key);
  expect(seen).toEqual(new Set(Object.keys(paths)));
  expect(seen.size).toBe(new Set(app.routes.map(({ path }) => path)).size - ['/mcp'].length);
});
