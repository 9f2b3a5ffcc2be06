import { Hono } from 'hono';
import { cors } from 'hono/cors';
import type { Tool } from 'toolward';
import { openApiDocument } from './api/openapi.ts';
import { ROUTES } from './api/routes.ts';
import { contextFor } from './auth.ts';
import { createMemoryLog } from './events/memory-log.ts';
import { snapshot } from './events/snapshot.ts';
import { answerError } from './http/answer-error.ts';
import { unreadRequest } from './http/body.ts';
import { EdgeError } from './http/edge-error.ts';
import { guarded } from './http/guard.ts';
import { keepAlive } from './http/keep-alive.ts';
import { doorOf, type EdgeOptions } from './options.ts';
import { callRoutes } from './routes/calls.ts';
import { devtoolsRoutes } from './routes/devtools.ts';
import { eventRoutes } from './routes/events.ts';
import { historyRoutes } from './routes/history.ts';
import { operatorRoutes } from './routes/operations.ts';
import { createFormats } from './runs/formats.ts';
import { openLedger } from './runs/ledger.ts';

/** The app's type, for Hono's client: `hc<EdgeApp>(url)`. */
export type EdgeApp = ReturnType<typeof createEdgeApp>;

/**
 * Serves a toolbox over HTTP, on any runtime that Hono runs on. Export the app, or mount it in your own.
 *
 * @example
 * export default createEdgeApp({ toolbox, auth: tokenAuth([{ id: 'agent', roles: ['caller'], token }]) });
 */
export function createEdgeApp<T extends Tool>(edgeOptions: EdgeOptions<T>) {
  const options = edgeOptions as unknown as EdgeOptions;
  const door = doorOf(options);
  const { toolbox, events = createMemoryLog(), devtools, mcp } = options;
  if (typeof toolbox?.run !== 'function') throw new TypeError('createEdgeApp needs a `toolbox`, from createToolbox.');
  const parts = { door, toolbox, inFormat: createFormats(toolbox), ledger: openLedger(toolbox) };
  toolbox.subscribe((event) => events.append(snapshot(event)));

  const app = new Hono().onError(answerError).notFound((c) => {
    const message = `There is no route ${c.req.method} ${c.req.path}. The routes are listed at ${ROUTES.openApi.path}.`;
    return answerError(new EdgeError(404, 'NOT_FOUND', message), c);
  });

  if (door.origins.length > 0) {
    // Path by path, since a wildcard would also open the routes of an app that this one is mounted in.
    const allow = cors({ origin: [...door.origins], allowMethods: ['GET', 'POST', 'DELETE'], maxAge: 7200 });
    for (const { path } of Object.values(ROUTES)) app.use(path, allow);
    if (mcp) app.use('/mcp', allow);
  }
  if (devtools !== undefined) app.route('/', devtoolsRoutes(devtools));
  if (mcp) {
    app.all(
      '/mcp',
      guarded(door, { role: 'caller' }, async (c) => {
        const caller = c.get('edgeIdentity');
        const request = await unreadRequest(c);
        return keepAlive(c, Promise.resolve(mcp(request, { context: contextFor(caller, c), scope: caller.id })));
      }),
    );
  }

  return app
    .get(ROUTES.health.path, (c) => c.json({ ok: true, events: events.upgrade ? 'websocket' : 'sse' } as const, 200))
    .get(ROUTES.openApi.path, (c) =>
      c.json(openApiDocument(c.req.path.slice(0, -ROUTES.openApi.path.length) || '/'), 200),
    )
    .route('/', callRoutes(parts))
    .route('/', historyRoutes(parts))
    .route('/', operatorRoutes(parts))
    .route('/', eventRoutes(door, events));
}
