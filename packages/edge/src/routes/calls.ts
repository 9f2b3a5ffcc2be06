import { type Context, Hono } from 'hono';
import type { FinishedCall, Reply, RunOptions, ToolwardEvent } from 'toolward';
import { ROUTES } from '../api/routes.ts';
import { contextFor, type Identity, scoped } from '../auth.ts';
import { EdgeError } from '../http/edge-error.ts';
import { guarded } from '../http/guard.ts';
import { keepAlive } from '../http/keep-alive.ts';
import type { EdgeRun } from '../protocol.ts';
import { withdraw } from '../runs/decide.ts';
import { readIdempotencyKey } from '../runs/idempotency-key.ts';
import type { Origin, PausedRun } from '../runs/ledger.ts';
import { pause } from '../runs/pause.ts';
import { catchUp } from '../runs/progress.ts';
import { refuseIfTooLarge } from '../runs/size-limit.ts';
import { collectInto, shareableCalls } from '../runs/view.ts';
import type { Parts } from './parts.ts';

const REFUSALS: Record<string, number> = { IDEMPOTENCY_CONFLICT: 422, STORE_UNAVAILABLE: 503 };

/** The toolbox refuses a whole run by giving each call the same error. A tool's own failure has `attemptsMade`. */
function throwIfRefused(calls: FinishedCall[]): void {
  const [first] = calls;
  if (!first || first.ok || first.error.attemptsMade) return;
  const { code, message } = first.error;
  if (REFUSALS[code]) throw new EdgeError(REFUSALS[code], code, message);
}

/** Runs a reply. No signal is passed: a client that hangs up can ask again with its key, and should find the outcome. */
async function runReply(parts: Parts, origin: Origin, reply: Reply, options: RunOptions, c: Context): Promise<EdgeRun> {
  const toolbox = parts.inFormat(origin.format);
  const { maxValueChars } = toolbox.store;
  if (maxValueChars !== undefined) await refuseIfTooLarge(toolbox, reply, options, maxValueChars);
  const turn = await toolbox.run(reply, options);
  throwIfRefused(turn.calls);
  if (turn.status === 'done') return { ...turn, calls: shareableCalls(turn.calls) };
  return pause(parts, origin, turn, options.idempotencyKey !== undefined, c);
}

function withEvents(run: EdgeRun, events: ToolwardEvent[] | undefined): EdgeRun {
  return events ? { ...run, events, time: Date.now() } : run;
}

function present({ events, ...run }: EdgeRun, wantsEvents: string | undefined): EdgeRun {
  return withEvents(run, wantsEvents === 'true' ? events : undefined);
}

/** The routes by which callers use tools. */
export function callRoutes(parts: Parts) {
  const { door, inFormat, ledger } = parts;
  const { listTools, check, run, getRun, withdrawRun } = ROUTES;

  async function ownRun(caller: Identity, id: string): Promise<PausedRun> {
    const found = await ledger.runs.get(id);
    if (found?.caller.id === caller.id) return found;
    throw new EdgeError(404, 'NOT_FOUND', 'You have no paused run with this id.');
  }

  return new Hono()
    .get(
      listTools.path,
      guarded(door, listTools, (c) => {
        const { format, strict } = c.req.valid('query');
        return c.json({ tools: inFormat(format).definitions({ strict: strict && strict === 'true' }) }, 200);
      }),
    )

    .post(
      check.path,
      guarded(door, check, async (c) => {
        const { reply, allowTools, conversationId } = c.req.valid('json');
        const caller = c.get('edgeIdentity');
        const calls = await inFormat(c.req.valid('query').format).check(reply, {
          allowTools,
          conversationId: scoped(caller, conversationId),
          callerId: caller.id,
          context: contextFor(caller, c),
        });
        return c.json({ calls: shareableCalls(calls) }, 200);
      }),
    )

    .post(
      run.path,
      guarded(door, run, async (c) => {
        const body = c.req.valid('json');
        const caller = c.get('edgeIdentity');
        const key = c.req.header('Idempotency-Key');
        const { allowTools } = body;
        const conversationId = scoped(caller, body.conversationId);
        const origin = {
          caller: { id: caller.id, context: caller.context },
          format: c.req.valid('query').format,
          options: { allowTools, conversationId },
        };
        const events = body.events ? [] : undefined;
        const options = {
          allowTools,
          conversationId,
          callerId: caller.id,
          context: contextFor(caller, c),
          idempotencyKey: key === undefined ? undefined : await readIdempotencyKey(parts, caller, key),
          onEvent: events && collectInto(events),
          announceApprovals: false,
        };
        const outcome = await keepAlive(c, runReply(parts, origin, body.reply, options, c));
        return c.json(withEvents(outcome, events), outcome.status === 'done' ? 200 : 202);
      }),
    )

    .get(
      getRun.path,
      guarded(door, getRun, async (c) => {
        const found = await ownRun(c.get('edgeIdentity'), c.req.param('id'));
        return c.json(present(await keepAlive(c, catchUp(parts, found, c)), c.req.valid('query').events), 200);
      }),
    )

    .post(
      withdrawRun.path,
      guarded(door, withdrawRun, async (c) => {
        const found = await ownRun(c.get('edgeIdentity'), c.req.param('id'));
        return c.json(present(await keepAlive(c, withdraw(parts, found, c)), c.req.valid('query').events), 200);
      }),
    );
}
