import { type Context, Hono } from 'hono';
import type { FinishedCall, ToolwardEvent, Turn } from 'toolward';
import { ROUTES } from '../api/routes.ts';
import { name } from '../api/schemas.ts';
import { contextFor, scoped } from '../auth.ts';
import { EdgeError } from '../http/edge-error.ts';
import { guard } from '../http/guard.ts';
import { keepAlive } from '../http/keep-alive.ts';
import type { EdgeRun } from '../protocol.ts';
import { callerView, type Origin, type PausedRuns, waitingIn } from '../runs/paused.ts';
import { collectInto, shareableCalls } from '../runs/view.ts';
import type { Parts } from './parts.ts';

const REFUSALS: Record<string, number> = { IDEMPOTENCY_CONFLICT: 422, STORE_UNAVAILABLE: 503 };

function idempotencyKeyOf(c: Context): string | undefined {
  const key = c.req.header('Idempotency-Key');
  if (key === undefined || (key && key.length <= name.maxLength)) return key;
  throw new EdgeError(400, 'INVALID_REQUEST', `Idempotency-Key must have 1 to ${name.maxLength} characters.`);
}

/** The toolbox refuses a whole run by giving each call the same error. A tool's own failure has `attemptsMade`. */
function throwIfRefused(calls: FinishedCall[]): void {
  const [first] = calls;
  if (!first || first.ok || first.error.attemptsMade) return;
  const { code, message } = first.error;
  if (REFUSALS[code]) throw new EdgeError(REFUSALS[code], code, message);
}

async function present(turn: Turn, origin: Origin, paused: PausedRuns): Promise<EdgeRun> {
  throwIfRefused(turn.calls);
  if (turn.status === 'done') return { ...turn, calls: shareableCalls(turn.calls) };
  try {
    return callerView(await paused.pause(origin, turn));
  } catch (error) {
    const message = `A call needs approval, and could not be kept for it. ${(error as EdgeError).message}`;
    throw new EdgeError(503, 'STORE_UNAVAILABLE', message, { calls: shareableCalls(turn.calls) });
  }
}

function withEvents(run: EdgeRun, events: ToolwardEvent[] | undefined): EdgeRun {
  return events ? { ...run, events, time: Date.now() } : run;
}

/** The routes by which callers use tools. */
export function callRoutes({ door, inFormat, paused }: Parts) {
  const { listTools, check, run, getRun } = ROUTES;
  return new Hono()
    .get(listTools.path, guard(door, listTools), (c) => {
      const { format, strict } = c.req.valid('query');
      return c.json({ tools: inFormat(format).definitions({ strict: strict && strict === 'true' }) }, 200);
    })

    .post(check.path, guard(door, check), async (c) => {
      const { reply, allowTools, conversationId } = c.req.valid('json');
      const caller = c.get('edgeIdentity');
      const options = { allowTools, conversationId: scoped(caller, conversationId), context: contextFor(caller, c) };
      const calls = await inFormat(c.req.valid('query').format).check(reply, options);
      return c.json({ calls: shareableCalls(calls) }, 200);
    })

    .post(run.path, guard(door, run), async (c) => {
      const body = c.req.valid('json');
      const { format } = c.req.valid('query');
      const caller = c.get('edgeIdentity');
      const options = { allowTools: body.allowTools, conversationId: scoped(caller, body.conversationId) };
      const origin = { caller: { id: caller.id, context: caller.context }, format, options };
      const events = body.events ? [] : undefined;
      // No signal is passed: a client that hangs up can ask again with its key, and should find the outcome.
      const running = inFormat(format).run(body.reply, {
        context: contextFor(caller, c),
        idempotencyKey: scoped(caller, idempotencyKeyOf(c)),
        onEvent: events && collectInto(events),
        ...options,
      });
      const outcome = await keepAlive(
        c,
        running.then((turn) => present(turn, origin, paused)),
      );
      return c.json(withEvents(outcome, events), outcome.status === 'done' ? 200 : 202);
    })

    .get(getRun.path, guard(door, getRun), async (c) => {
      let found = await paused.get(c.req.param('id'));
      if (found?.caller.id !== c.get('edgeIdentity').id) {
        throw new EdgeError(404, 'NOT_FOUND', 'You have no paused run with this id.');
      }
      const hasExpired = waitingIn(found).some(({ expiresAt }) => expiresAt <= Date.now());
      if (hasExpired) found = await keepAlive(c, paused.resume(found, c));
      return c.json(
        withEvents(callerView(found), c.req.valid('query').events === 'true' ? found.events : undefined),
        200,
      );
    });
}
