import { expect, test } from 'vitest';
import { createTestApp } from '../../testing/app.ts';
import { clientOf, reply } from '../../testing/client.ts';
import { faultyStore } from '../../testing/faulty-store.ts';

function setUp(options) {
  const store = faultyStore();
  const { app, counts } = createTestApp({ store, ...options });
  const [alice, bob, olga, both] = ['alice', 'bob', 'olga', 'both'].map((id) => clientOf(app, id));
  const decide = ({ id }, approved, reason) => olga.post(`/v1/approvals/${id}`, { approved, reason });
  const waiting = async () => (await olga.ask('/v1/approvals')).body.approvals;
  return { store, counts, alice, bob, olga, both, decide, waiting };
}

test('an approved call runs as its caller, who alone can fetch the outcome', async () => {
  const { alice, bob, decide, waiting, counts } = setUp();
  const { status, body } = await alice.run('pay', { name: 'a', password: 'shown' });
  expect([status, Object.keys(body).sort()]).toEqual([202, ['approvals', 'calls', 'id', 'messages', 'status']]);
  expect((await alice.ask(`/v1/runs/${body.id}`)).body).toEqual(body);
  expect(await waiting()).toMatchObject([{ callerId: 'alice', reason: 'Money', args: { password: 'shown' } }]);
  expect(counts).toEqual({});

  expect((await decide(body.approvals[0], true)).body).toMatchObject({ approved: true, status: 'done' });
  expect(await waiting()).toEqual([]);
  expect((await alice.ask(`/v1/runs/${body.id}`)).body).toMatchObject({
    status: 'done',
    calls: [{ result: { callerId: 'alice', team: 'team of alice' } }],
    messages: [{ role: 'assistant' }, { role: 'tool' }],
  });
  expect((await bob.ask(`/v1/runs/${body.id}`)).status).toBe(404);
});

test('the first decision stands, and the model is told why it was denied', async () => {
  const { alice, decide, counts } = setUp();
  const { id, approvals } = (await alice.run('pay', { name: 'a' })).body;
  await decide(approvals[0], false, 'Not today');
  expect(await decide(approvals[0], true)).toMatchObject({ status: 409, body: { code: 'ALREADY_DECIDED' } });
  expect((await alice.ask(`/v1/runs/${id}`)).body.messages[1].content).toContain('Not today');
  expect(counts).toEqual({});
});

test('someone with both roles cannot approve their own call', async () => {
  const { both, waiting, counts } = setUp();
  const [{ id }] = (await both.run('pay', { name: 'a' })).body.approvals;
  expect(await both.post(`/v1/approvals/${id}`, { approved: true })).toMatchObject({
    status: 403,
    body: { code: 'OWN_CALL' },
  });
  expect([counts, (await waiting()).length]).toEqual([{}, 1]);
});

test('decisions on one run that cross each other all count, once each', async () => {
  const { alice, decide, waiting, counts } = setUp();
  const calls = [
    { name: 'count', args: { name: 'free' } },
    ...[30, 1, 10].map((ms) => ({ name: 'pay', args: { name: `p${ms}`, ms } })),
  ];
  const { id, approvals } = (await alice.post('/v1/run?format=plain', { reply: calls })).body;
  const answers = await Promise.all([...approvals, ...approvals].map((approval) => decide(approval, true)));
  expect(answers.map(({ status }) => status)).toEqual(Array(6).fill(200));
  expect(counts).toEqual({ free: 1, p30: 1, p1: 1, p10: 1 });
  expect((await alice.ask(`/v1/runs/${id}`)).body.messages).toMatchObject(Array(4).fill({ isError: false }));
  expect(await waiting()).toEqual([]);
});

test('a keyed run asks for approval once, and its repeat shows how it ended', async () => {
  const { alice, decide, waiting } = setUp();
  const run = () => alice.run('pay', { name: 'a' }, 'key');
  await Promise.all([run(), run()]);
  const approvals = await waiting();
  expect(approvals).toHaveLength(1);
  await decide(approvals[0], true);
  expect(await run()).toMatchObject({ status: 200, body: { calls: [{ result: { total: 1 } }] } });
  expect(await waiting()).toEqual([]);
});

test('an approval that nobody gives expires', async () => {
  const { alice, decide, waiting } = setUp({ approvalTtlMs: 20 });
  const { id, approvals } = (await alice.run('pay', { name: 'a' })).body;
  await new Promise((resolve) => setTimeout(resolve, 50));
  expect(await waiting()).toEqual([]);
  expect((await decide(approvals[0], true)).status).toBe(410);
  const { body } = await alice.ask(`/v1/runs/${id}`);
  expect(body).toMatchObject({ status: 'done', calls: [{ error: { code: 'APPROVAL_EXPIRED' } }] });
});

test.each(['paused:', 'approval:', 'waiting:'])(
  'a run is refused if %s cannot be stored, and tells what did run',
  async (down) => {
    const { store, alice, waiting } = setUp();
    store.down = down;
    const answer = await alice.post('/v1/run', { reply: reply(['count', { name: 'a' }], ['pay', { name: 'b' }]) });
    expect(answer).toMatchObject({
      status: 503,
      body: { code: 'STORE_UNAVAILABLE', calls: [{ ok: true }, { ok: false }] },
    });
    store.down = undefined;
    expect(await waiting()).toEqual([]);
  },
);

test('a run of which only a part can be listed is not listed at all', async () => {
  const { store, alice, waiting } = setUp();
  const { swap } = store;
  let listed = 0;
  store.swap = (key, ...rest) =>
    key.startsWith('waiting:') && ++listed === 2 ? Promise.reject(new Error('Reset')) : swap(key, ...rest);
  expect((await alice.post('/v1/run', { reply: reply(['pay', { name: 'a' }], ['pay', { name: 'b' }]) })).status).toBe(
    503,
  );
  expect(await waiting()).toEqual([]);
});

test.each(['approval:', 'decision:', 'call:', 'waiting:'])(
  'a decision that fails at %s can be sent again',
  async (down) => {
    const { store, alice, decide, waiting, counts } = setUp();
    const [approval] = (await alice.run('pay', { name: 'a' })).body.approvals;
    store.down = down;
    expect((await decide(approval, true)).status).toBe(503);
    store.down = undefined;
    expect(await waiting()).toHaveLength(1);
    expect((await decide(approval, true)).status).toBe(200);
    expect([counts, await waiting()]).toEqual([{ a: 1 }, []]);
  },
);

test('a record of a newer release is refused, not misread', async () => {
  const { store, alice } = setUp();
  await store.swap('paused:new', undefined, '{"version":2}', 60_000);
  expect(await alice.ask('/v1/runs/new')).toMatchObject({
    status: 503,
    body: { message: expect.stringContaining('version 2') },
  });
});

test('lists and resets breakers', async () => {
  const { alice, olga } = setUp();
  const open = async () => (await olga.ask('/v1/breakers')).body.breakers.filter(({ state }) => state === 'open');
  await alice.run('flaky', {});
  expect(await open()).toMatchObject([{ key: 'services/flaky' }]);
  expect((await olga.post('/v1/breakers/services%2Fflaky/reset')).status).toBe(200);
  expect(await open()).toEqual([]);
});
