import { type Context, Hono } from 'hono';
import type { ApprovalDecision } from 'toolward';
import { ROUTES } from '../api/routes.ts';
import type { Identity } from '../auth.ts';
import { EdgeError, unavailable } from '../http/edge-error.ts';
import { guard } from '../http/guard.ts';
import { keepAlive } from '../http/keep-alive.ts';
import type { EdgeRun } from '../protocol.ts';
import { waitingIn } from '../runs/paused.ts';
import type { Parts } from './parts.ts';

/** Records a decision and carries it out. Each step can be repeated, so an operator may always send it again. */
async function settle(
  { toolbox, paused }: Parts,
  c: Context,
  operator: Identity,
  id: string,
  decision: Exclude<ApprovalDecision, boolean>,
): Promise<EdgeRun['status']> {
  const run = await paused.byApproval(id);
  const approval = run?.asked.find((asked) => asked.id === id);
  if (!run || !approval) throw new EdgeError(404, 'NOT_FOUND', 'There is no approval with this id.');
  if (run.caller.id === operator.id) {
    throw new EdgeError(403, 'OWN_CALL', 'This call is your own, so another operator must decide on it.');
  }
  if (approval.expiresAt <= Date.now()) throw new EdgeError(410, 'APPROVAL_EXPIRED', 'This approval has expired.');

  const approved = await toolbox.decide(id, decision).catch(unavailable);
  const resumed = await paused.resume(run, c);
  if (waitingIn(resumed).some((waiting) => waiting.id === id)) {
    unavailable('the decision is recorded, and the call still waits. Send the decision again.');
  }
  if (approved !== decision.approved) {
    throw new EdgeError(409, 'ALREADY_DECIDED', `This call was already ${approved ? 'approved' : 'denied'}.`);
  }
  return resumed.turn.status;
}

/** The routes by which operators decide approvals and tend breakers. */
export function operatorRoutes(parts: Parts) {
  const { door, toolbox, paused } = parts;
  const { listApprovals, decide, listBreakers, resetBreaker } = ROUTES;
  return new Hono()
    .get(listApprovals.path, guard(door, listApprovals), async (c) =>
      c.json({ approvals: await paused.waiting() }, 200),
    )

    .post(decide.path, guard(door, decide), async (c) => {
      const id = c.req.param('id');
      const decision = c.req.valid('json');
      const status = await keepAlive(c, settle(parts, c, c.get('edgeIdentity'), id, decision));
      return c.json({ id, approved: decision.approved, status }, 200);
    })

    .get(listBreakers.path, guard(door, listBreakers), async (c) =>
      c.json({ breakers: await toolbox.breakers.list() }, 200),
    )

    .post(resetBreaker.path, guard(door, resetBreaker), async (c) => {
      if (await toolbox.breakers.reset(c.req.param('key'))) return c.json({ ok: true }, 200);
      throw new EdgeError(404, 'NOT_FOUND', 'There is no breaker with this key.');
    });
}
