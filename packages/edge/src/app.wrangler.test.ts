import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { startWorker } from '../../../scripts/wrangler.ts';
import { ORIGIN } from '../testing/app.ts';
import { clientOf, eventsIn, reply } from '../testing/client.ts';
import { testRoles } from '../testing/role-contract.ts';

const config = (name) => fileURLToPath(new URL(`../testing/${name}`, import.meta.url));
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 100 });

let worker;
/** Two instances of the Worker, in separate isolates, on the same objects. */
const here = (id) => clientOf(worker.url, id);
const there = (id) => clientOf(`${worker.url}/first`, id);
const tally = async (name) => (await here().ask(`/tally/${name}`)).body;

beforeAll(async () => {
  worker = await startWorker({ configs: [config('wrangler.second.jsonc'), config('wrangler.jsonc')] });
});
afterAll(() => worker?.stop());

function listen(id, query = '') {
  const protocols = ['toolward.v1', `bearer.${Buffer.from(`${id}-token`).toString('base64url')}`];
  const socket = new WebSocket(`${worker.url.replace('http', 'ws')}/v1/events${query}`, protocols);
  const feed = { socket, messages: [], failed: false };
  socket.addEventListener('message', ({ data }) => feed.messages.push(JSON.parse(data)));
  socket.addEventListener('error', () => Object.assign(feed, { failed: true }));
  return feed;
}

describe('roles', () => testRoles(() => worker.url));

test('the two instances are two', async () => {
  expect((await here().ask('/instance')).body).not.toBe((await there().ask('/instance')).body);
});

test('200 concurrent runs with one key execute the tool once', async () => {
  const runs = Array.from({ length: 200 }, (_, n) =>
    (n % 2 ? here : there)('alice').run('count', { name: 'once', ms: 300 }, 'one key'),
  );
  const answers = new Set((await Promise.all(runs)).map(({ status, body }) => JSON.stringify([status, body.calls])));
  expect([...answers].map((answer) => JSON.parse(answer))).toMatchObject([[200, [{ ok: true, result: { total: 1 } }]]]);
  expect(await tally('once')).toBe(1);
});

test('a run goes on when its client hangs up', async () => {
  const args = { name: 'began', ms: 1500, thenName: 'ended' };
  const hangUp = new AbortController();
  const body = JSON.stringify({ reply: reply(['count', args]) });
  const init = { method: 'POST', body, headers: { 'Idempotency-Key': 'hang up' }, signal: hangUp.signal };
  const first = here('alice')
    .ask('/v1/run', init)
    .catch(() => {});
  await until(async () => expect(await tally('began')).toBe(1));
  hangUp.abort();
  await first;
  expect((await here('alice').run('count', args, 'hang up')).body.calls).toMatchObject([{ result: { total: 1 } }]);
  expect(await tally('ended')).toBe(1);
});

test('keeps an outcome that is larger than a row', async () => {
  const args = { text: 'é '.repeat(800_000) };
  await here('alice').run('echo', args, 'large');
  expect((await there('alice').run('echo', args, 'large')).body.calls[0].result.text === args.text).toBe(true);
});

test('reads UTF-16, and refuses a body past the limit', async () => {
  const body = Buffer.from(`\ufeff${JSON.stringify({ reply: reply(['echo', { é: 1 }]) })}`, 'utf16le');
  expect((await here('alice').ask('/v1/run', { method: 'POST', body })).body.calls[0].result).toEqual({ é: 1 });
  const tooLarge = await here('alice').post('/v1/run', { reply: 'x'.repeat(8_388_608) });
  expect(tooLarge).toMatchObject({ status: 413, body: { code: 'BODY_TOO_LARGE' } });
});

test('one feed shows both instances, over a WebSocket and as server-sent events', async () => {
  expect((await here().ask('/healthz')).body).toEqual({ ok: true, events: 'websocket' });
  const feeds = [listen('olga'), await here('olga').follow('', { Origin: ORIGIN })];
  await here('alice').run('echo', { from: 'here' });
  await there('alice').run('echo', { from: 'there' });
  for (const { messages } of feeds) {
    await until(() => expect(eventsIn(messages).flatMap(({ event }) => event.result?.from ?? [])).toHaveLength(2));
    expect(messages[0]).toEqual({ type: 'ready' });
  }
  expect(feeds[0].socket.protocol).toBe('toolward.v1');
  expect(feeds[1].response.headers.get('Access-Control-Allow-Origin')).toBe(ORIGIN);
  feeds[0].socket.close();
  await feeds[1].close();
});

test("a caller's WebSocket is refused", async () => {
  const feed = listen('alice');
  await until(() => expect(feed.failed).toBe(true));
  expect(feed.messages).toEqual([]);
});

test('the in-memory log feeds one request with the events of another', async () => {
  const feed = await clientOf(`${worker.url}/memory`, 'olga').follow();
  for (const n of [1, 2]) {
    await clientOf(`${worker.url}/memory`, 'alice').run('echo', { n });
    await vi.waitFor(() => expect(eventsIn(feed.messages).at(-1)?.event.result).toEqual({ n }), { timeout: 5000 });
  }
  await feed.close();
});

describe('across a kill and a restart', () => {
  const slow = () => here('alice').run('count', { name: 'slow', ms: 25_000 }, 'killed');
  let paused;
  let cursor;

  beforeAll(async () => {
    const feed = listen('olga');
    await there('alice').run('flaky', {});
    expect((await here('alice').run('flaky', {})).body.calls[0].error.code).toBe('CIRCUIT_OPEN');
    paused = (await here('alice').run('pay', { name: 'paid' })).body;
    const interrupted = slow().catch(() => {});
    await until(async () => expect(await tally('slow')).toBe(1));
    await until(() =>
      expect(eventsIn(feed.messages).at(-1)?.event).toMatchObject({ type: 'attempt.start', tool: 'count' }),
    );
    cursor = eventsIn(feed.messages).at(-2).cursor;
    expect(worker.output()).not.toMatch(/different request|had hung|Uncaught/);
    await worker.restart();
    await interrupted;
  });

  test('a feed resumes without a gap', async () => {
    const { messages, socket } = listen('olga', `?after=${cursor}`);
    await until(() => expect(messages).toMatchObject([{ type: 'ready' }, { event: { type: 'attempt.start' } }]));
    socket.close();
  });

  test('a breaker that one instance opened is open in both, until an operator resets it', async () => {
    for (const instance of [here, there]) {
      expect((await instance('alice').run('flaky', {})).body.calls[0].error.code).toBe('CIRCUIT_OPEN');
    }
    expect(await tally('flaky')).toBe(3);
    await here('olga').post(`/v1/breakers/${encodeURIComponent('services/flaky')}/reset`);
    expect((await there('alice').run('flaky', { failures: 0 })).body.calls[0].result).toBe('up');
  });

  test('a run that was killed mid-call has an unknown outcome, and is not run again', async () => {
    expect((await slow()).body.calls[0].error.code).toBe('OUTCOME_UNKNOWN');
    expect(await tally('slow')).toBe(1);
  });

  test('an approval still waits, and runs once though it is approved twice', async () => {
    const { approvals } = (await there('olga').ask('/v1/approvals')).body;
    expect(approvals).toMatchObject([{ tool: 'pay', callerId: 'alice', args: { name: 'paid' } }]);
    const approve = (instance) => instance('olga').post(`/v1/approvals/${approvals[0].id}`, { approved: true });
    const answers = [...(await Promise.all([approve(here), approve(there)])), await approve(here)];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(await tally('paid')).toBe(1);
    expect((await here('alice').ask(`/v1/runs/${paused.id}`)).body).toMatchObject({
      status: 'done',
      calls: [{ result: { total: 1, callerId: 'alice', team: 'team of alice' } }],
    });
  });
});
