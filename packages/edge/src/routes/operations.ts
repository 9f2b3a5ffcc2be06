import { Hono } from 'hono';
import { ROUTES } from '../api/routes.ts';
import { EdgeError, unavailable } from '../http/edge-error.ts';
import { guarded } from '../http/guard.ts';
import { keepAlive } from '../http/keep-alive.ts';
import { decide } from '../runs/decide.ts';
import { readPage } from '../runs/listings.ts';
import type { Parts } from './parts.ts';

/** The routes by which operators decide approvals and tend breakers. */
export function operatorRoutes(parts: Parts) {
  const { door, toolbox, ledger } = parts;
  const { listApprovals, listBreakers, resetBreaker } = ROUTES;
  return new Hono()
    .get(
      listApprovals.path,
      guarded(door, listApprovals, async (c) => {
        const { after, limit } = c.req.valid('query');
        return c.json(await readPage(ledger, after, limit === undefined ? undefined : Number(limit)), 200);
      }),
    )

    .post(
      ROUTES.decide.path,
      guarded(door, ROUTES.decide, async (c) => {
        const id = c.req.param('id');
        const decision = c.req.valid('json');
        const status = await keepAlive(c, decide(parts, c.get('edgeIdentity'), id, decision, c));
        return c.json({ id, approved: decision.approved, status }, 200);
      }),
    )

    .get(
      listBreakers.path,
      guarded(door, listBreakers, async (c) => c.json({ breakers: await toolbox.breakers.list() }, 200)),
    )

    .post(
      resetBreaker.path,
      guarded(door, resetBreaker, async (c) => {
        const isReset = await toolbox.breakers.reset(c.req.param('key'), { requireStore: true }).catch(unavailable);
        if (isReset) return c.json({ ok: true }, 200);
        throw new EdgeError(404, 'NOT_FOUND', 'There is no breaker with this key.');
      }),
    );
}
