import { Hono } from 'hono';
import { expect, test } from 'vitest';
import { createTestApp } from '../../testing/app.ts';

test('is off by default', async () => {
  expect((await createTestApp().app.request('/devtools')).status).toBe(404);
});

test('serves the page and all that it loads, under any mount path and a strict policy', async () => {
  const devtools = 'export function mountDevtools() {}';
  const host = new Hono().route('/a/b', createTestApp({ devtools }).app);
  const url = 'http://localhost/a/b/devtools';
  expect(new URL((await host.request(`${url}/`)).headers.get('Location'), `${url}/`).href).toBe(url);

  const page = await host.request(url);
  expect(page.headers.get('Content-Security-Policy')).toMatch(/^default-src 'none'; script-src 'self';(?!.*unsafe)/);
  const [style, script] = Array.from(
    (await page.text()).matchAll(/="(devtools[^"]+)"/g),
    ([, path]) => new URL(path, url),
  );
  expect((await host.request(style)).headers.get('Content-Type')).toContain('text/css');
  const [, panel] = /from '(.+)'/.exec(await (await host.request(script)).text());
  expect(await (await host.request(new URL(panel, script))).text()).toBe(devtools);
});
