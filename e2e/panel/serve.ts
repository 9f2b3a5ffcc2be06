import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const CSP = [
  "default-src 'none'",
  "script-src 'self'",
  'connect-src http://127.0.0.1:* ws://127.0.0.1:*',
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const HTML = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Panel</title>
<meta name="viewport" content="width=device-width"><script type="module" src="/page.js"></script>
<main><h1>An app</h1><div id="slot"></div></main></html>`;

export async function listen(handler: RequestListener): Promise<{ url: string; server: Server; stop: () => void }> {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, server, stop: () => server.close().closeAllConnections() };
}

/** Serves page.ts, bundled from the source, under a CSP that allows no inline style or script and no HTML sink. */
export async function servePage(): ReturnType<typeof listen> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('page.ts', import.meta.url))],
    tsconfig: fileURLToPath(new URL('../../tsconfig.json', import.meta.url)),
    // Zod would otherwise try out `new Function`, which the CSP reports.
    banner: { js: 'globalThis.__zod_globalConfig = { jitless: true };' },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return listen(({ url }, response) => {
    if (url === '/page.js') response.writeHead(200, { 'content-type': 'text/javascript' }).end(outputFiles[0]?.text);
    else response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': CSP }).end(HTML);
  });
}
