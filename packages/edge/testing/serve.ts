import type { Server } from 'node:http';
import { serve } from '@hono/node-server';
import { onTestFinished } from 'vitest';

/** Serves an app on loopback until the test ends, and gives its URL. */
export function serveForTest(app: { fetch: (request: Request) => Response | Promise<Response> }): Promise<string> {
  return new Promise((resolve) => {
    const options = { fetch: app.fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false };
    const server = serve(options, ({ port }) => resolve(`http://127.0.0.1:${port}`)) as Server;
    onTestFinished(() => server.close().closeAllConnections());
  });
}
