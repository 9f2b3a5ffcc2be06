import { evictDurableObject, runDurableObjectAlarm, runInDurableObject } from 'cloudflare:test';
import { env } from 'cloudflare:workers';
import { durableEvents } from 'toolward/cloudflare';
import { expect, test, vi } from 'vitest';
import { createTestApp } from '../../testing/app.ts';
import { clientOf, eventsIn } from '../../testing/client.ts';

const until = (check) => vi.waitFor(check, { timeout: 10_000 });

function setUp() {
  const name = crypto.randomUUID();
  const objects = {
    requests: 0,
    isDown: false,
    getByName(name) {
      objects.requests++;
      if (objects.isDown) throw new Error('Overloaded');
      return env.EVENTS.getByName(name);
    },
  };
  const { app, toolbox } = createTestApp({ events: durableEvents(objects, { name }) });
  const publish = (count) => {
    for (let n = 0; n < count; n++) toolbox.publish({ type: 'store.error', time: n, cause: 'x' });
  };
  async function listen(query = '') {
    const headers = { Upgrade: 'websocket', Authorization: 'Bearer olga-token' };
    const { webSocket } = await app.request(`/v1/events${query}`, { headers });
    const messages = [];
    webSocket.addEventListener('message', ({ data }) => void messages.push(JSON.parse(data)));
    webSocket.accept();
    return messages;
  }
  const stub = () => env.EVENTS.getByName(name);
  const rows = () => runInDurableObject(stub(), (_, { storage }) => storage.sql.exec('SELECT * FROM events').toArray());
  return { app, objects, publish, listen, stub, rows };
}

test('writes after the answer, in one request, and stores no secret', async () => {
  const { app, objects, rows } = setUp();
  await clientOf(app, 'alice').run('echo', { password: 'hunter2-hunter2' });
  expect(objects.requests).toBe(0);
  await until(async () => expect(JSON.stringify(await rows())).toContain('call.end'));
  expect(objects.requests).toBe(1);
  expect(JSON.stringify(await rows())).not.toContain('hunter2');
});

test('a socket stays open while the object hibernates', async () => {
  const { publish, listen, stub } = setUp();
  const messages = await listen();
  await evictDurableObject(stub());
  publish(2);
  await until(() => expect(messages.map(({ type }) => type)).toEqual(['ready', 'event', 'event']));
});

test('tells readers how many events could not be written', async () => {
  const { app, objects, publish, listen } = setUp();
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const messages = await listen();
  objects.isDown = true;
  publish(3);
  await until(() => expect(logged).toHaveBeenCalled());
  expect(await clientOf(app, 'olga').ask('/v1/events')).toMatchObject({ status: 503 });
  objects.isDown = false;
  publish(1);
  await until(() => expect(messages).toMatchObject([{ type: 'ready' }, { type: 'gap', missed: 3 }, { type: 'event' }]));
  logged.mockRestore();
});

test('keeps the last thousand, for a day', async () => {
  const { publish, listen, stub, rows } = setUp();
  const live = await listen();
  publish(1200);
  await until(() => expect(eventsIn(live)).toHaveLength(1200));
  const resumed = await listen(`?after=${live[1].cursor}`);
  await until(() => expect(eventsIn(resumed)).toHaveLength(1000));
  expect(resumed[1]).toEqual({ type: 'gap', missed: 199 });

  await runInDurableObject(stub(), (_, { storage }) => void storage.sql.exec('UPDATE events SET expires_at = 1'));
  expect(await runDurableObjectAlarm(stub())).toBe(true);
  expect(await rows()).toEqual([]);
  const late = await listen(`?after=${live[1].cursor}`);
  await until(() => expect(late).toEqual([{ type: 'ready' }, { type: 'gap', missed: 1199 }]));
});

test('refuses the hundred and first feed', async () => {
  const { app, listen } = setUp();
  for (let n = 0; n < 100; n++) await listen();
  expect(await clientOf(app, 'olga').ask('/v1/events')).toMatchObject({
    status: 429,
    body: { code: 'TOO_MANY_FEEDS' },
  });
});
