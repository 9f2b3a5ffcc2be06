import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createToolbox } from 'toolward';
import { remoteTools } from 'toolward/edge';
import { openai } from 'toolward/formats';
import { expect, onTestFinished, test, vi } from 'vitest';
import { EXAMPLE_CONFIG, spawnWrangler, startWorker } from '../../../scripts/wrangler.ts';
import { clientOf, reply } from '../testing/client.ts';

test('deploys, in a dry run, without nodejs_compat', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'toolward-deploy-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const wrangler = spawnWrangler(['deploy', '--dry-run', '--config', EXAMPLE_CONFIG, '--outdir', folder], folder);
  expect((await once(wrangler, 'exit'))[0]).toBe(0);
  expect(readFileSync(EXAMPLE_CONFIG, 'utf8')).not.toContain('nodejs_compat');
  expect(readFileSync(join(folder, 'worker.js'), 'utf8')).not.toMatch(/["']node:/);
});

test('is closed without its secrets', async () => {
  const worker = await startWorker({ vars: { CALLER_TOKEN: '', OPERATOR_TOKEN: '' } });
  onTestFinished(worker.stop);
  for (const token of ['', 'undefined', 'local-caller']) {
    const answer = await clientOf(worker.url).ask('/v1/tools', { headers: { Authorization: `Bearer ${token}` } });
    expect(answer.status).toBe(401);
  }
});

test('its tools work from a toolbox elsewhere', async () => {
  const origin = 'http://localhost:5173';
  const vars = {
    CALLER_TOKEN: 'agent-token',
    OPERATOR_TOKEN: 'olga-token',
    ALLOWED_ORIGINS: `https://a.example, ${origin}`,
  };
  const { url, stop } = await startWorker({ vars });
  onTestFinished(stop);
  const toolbox = createToolbox({ tools: await remoteTools({ url, token: 'agent-token' }), format: openai });
  const call = async (name, args = {}) => (await toolbox.run(reply([name, args]))).calls[0];
  const operator = clientOf(url, 'olga');

  const { headers } = await operator.ask('/healthz', { headers: { Origin: origin } });
  expect(headers.get('Access-Control-Allow-Origin')).toBe(origin);

  await call('add_note', { text: 'Buy milk', tags: '["home"]' });
  await call('add_note', { text: 'Ship it' });
  expect((await call('list_notes', { tag: 'home' })).result.notes).toEqual([
    { id: 1, text: 'Buy milk', tags: ['home'] },
  ]);

  const deleting = call('delete_notes');
  const waiting = async () => (await operator.ask('/v1/approvals')).body.approvals[0].id;
  await operator.post(`/v1/approvals/${await vi.waitFor(waiting, { timeout: 20_000 })}`, { approved: true });
  expect((await deleting).result).toEqual({ deleted: 2 });

  await call('break_clock', { failures: 3 });
  expect((await call('unreliable_clock')).ok).toBe(false);
  expect((await call('unreliable_clock')).error.code).toBe('CIRCUIT_OPEN');
  await vi.waitFor(async () => expect((await call('unreliable_clock')).ok).toBe(true), {
    timeout: 20_000,
    interval: 500,
  });
});
