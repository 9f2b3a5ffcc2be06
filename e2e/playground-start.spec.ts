import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect } from '@playwright/test';
import { servePlayground } from '../scripts/serve-playground.ts';
import { START_TIMEOUT_MS, test } from './playground/fixtures.ts';

test.setTimeout(START_TIMEOUT_MS);

const answers = (url: string) =>
  fetch(url).then(
    ({ ok }) => ok,
    () => false,
  );

test('the start script prints both addresses, and Ctrl-C stops both', async ({ page, ui }) => {
  const script = fileURLToPath(new URL('../scripts/start.ts', import.meta.url));
  const child = spawn(process.execPath, [script], { env: { ...process.env, BROWSER: 'none' } });
  try {
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    await expect.poll(() => output, { timeout: START_TIMEOUT_MS }).toContain('Ctrl-C');
    const [site = '', worker = ''] = output.match(/http:\/\/127\.0\.0\.1:\d+/g) ?? [];
    await page.goto(site);
    await expect(ui.button('The Worker')).toBeEnabled();
    expect(await answers(`${worker}/healthz`)).toBe(true);
    const tokens = await fetch(`${site}/worker.json`, { headers: { origin: 'http://localhost' } });
    expect(tokens.headers.has('access-control-allow-origin')).toBe(false);
    await page.close();

    child.kill('SIGINT');
    await once(child, 'exit');
    await expect.poll(() => Promise.all([answers(site), answers(`${worker}/healthz`)])).toEqual([false, false]);
  } finally {
    child.kill();
  }
});

test('when the Worker cannot start, the page says why and its own tools work', async ({ page, ui }, { outputDir }) => {
  const playground = await servePlayground(`${outputDir}/missing.jsonc`);
  try {
    await page.goto(playground.url);
    await playground.worker;
    await page.getByText('The Worker could not start').click();
    await expect(page.getByText('missing.jsonc')).toBeVisible();
    await expect(ui.button('The Worker')).toBeDisabled();
    await ui.play('Sloppy arguments');
    await expect(ui.rows).toHaveText([/OK.*draw_chart/]);
    await expect(ui.board.getByRole('figure', { name: 'Orders' })).toBeVisible();
    await ui.expectAccessible();
  } finally {
    await playground.stop();
  }
});
