import { randomBytes } from 'node:crypto';
import { Hono } from 'hono';
import panel from 'toolward/devtools/script';
import { ROUTES } from '../../edge/src/api/routes.ts';
import { tokenAuth } from '../../edge/src/auth.ts';
import type { EventLog } from '../../edge/src/events/log.ts';
import { type Door, guarded } from '../../edge/src/http/guard.ts';
import { devtoolsRoutes } from '../../edge/src/routes/devtools.ts';
import { eventRoutes } from '../../edge/src/routes/events.ts';
import { FEED_SCRIPT, TRACE_PATH, TRACE_SCRIPT } from './page-scripts.ts';

/** The panel's page, and what it shows. Nothing can be changed through it. */
export interface Viewer {
  routes: Hono;
  /** The page, below where the routes are mounted. Its fragment has the token, so no server or log sees that. */
  link: string;
}

function createViewer(script: string, dataRoutes: (door: Door) => Hono): Viewer {
  const token = randomBytes(18).toString('base64url');
  const door = { auth: tokenAuth([{ id: 'viewer', roles: ['operator'], token }]), origins: [], maxBodyBytes: 0 };
  const routes = new Hono()
    .get('/', (c) => c.redirect(`${c.req.path.replace(/\/$/, '')}/devtools`))
    .route('/', devtoolsRoutes(panel, script))
    .route('/', dataRoutes(door));
  return { routes, link: `/devtools#token=${token}` };
}

export function feedViewer(log: EventLog): Viewer {
  return createViewer(FEED_SCRIPT, (door) =>
    new Hono()
      .get(ROUTES.health.path, (c) => c.json({ ok: true, events: 'sse', readOnly: true }))
      .route('/', eventRoutes(door, log)),
  );
}

export function traceViewer(trace: File): Viewer {
  const headers = { 'Cache-Control': 'no-store', 'X-Trace-Name': encodeURIComponent(trace.name) };
  return createViewer(TRACE_SCRIPT, (door) =>
    new Hono().get(
      TRACE_PATH,
      guarded(door, { role: 'operator' }, () => new Response(trace, { headers })),
    ),
  );
}
