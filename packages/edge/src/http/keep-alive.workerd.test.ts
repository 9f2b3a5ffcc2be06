import { expect, test } from 'vitest';
import { createTestApp } from '../../testing/app.ts';
import { clientOf, reply } from '../../testing/client.ts';

// `wrangler dev` does not end a request whose client has gone, as Cloudflare does, so this looks at `waitUntil` itself.
test('the runtime is asked to see a run and an approved call through', async () => {
  const { app, counts } = createTestApp();
  const slow = (name) => ({ name, ms: 50, thenName: `${name} ended` });
  async function countsWhenReleased(id, path, body) {
    const held = Promise.withResolvers();
    const init = { method: 'POST', body: JSON.stringify(body), headers: { Authorization: `Bearer ${id}-token` } };
    const answer = app.request(path, init, {}, { waitUntil: held.resolve });
    await held.promise;
    const seen = { ...counts };
    await answer;
    return seen;
  }

  expect(await countsWhenReleased('alice', '/v1/run', { reply: reply(['count', slow('run')]) })).toHaveProperty(
    'run ended',
  );
  const [{ id }] = (await clientOf(app, 'alice').run('pay', slow('pay'))).body.approvals;
  expect(await countsWhenReleased('olga', `/v1/approvals/${id}`, { approved: true })).toHaveProperty('pay ended');
});
