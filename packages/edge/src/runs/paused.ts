import type { Context } from 'hono';
import type { ApprovalRequest, Pending, Store, ToolwardEvent, Turn } from 'toolward';
import { contextFor, type Identity } from '../auth.ts';
import type { EdgeApproval, EdgeRun } from '../protocol.ts';
import type { InFormat } from './formats.ts';
import { records } from './records.ts';
import { collectInto, shareableCalls } from './view.ts';

/** How long a run can still be fetched after its last approval could have been given. */
const GRACE_MS = 86_400_000;

/** How a run was asked for, which is how it goes on. */
export interface Origin {
  caller: Pick<Identity, 'id' | 'context'>;
  format: string | undefined;
  options: { conversationId: string | undefined; allowTools: readonly string[] | undefined };
}

/** A run that waits or has waited for approval. */
export interface PausedRun extends Origin {
  id: string;
  keepUntil: number;
  /** Every approval that it asked for. */
  asked: ApprovalRequest[];
  turn: Turn;
  /** Those since it was paused. */
  events: ToolwardEvent[];
}

export interface PausedRuns {
  /** Stores a paused turn, unless a run with the same idempotency key did, and lists its calls for operators. */
  pause(origin: Origin, turn: Turn & { pending: Pending }): Promise<PausedRun>;
  get(id: string): Promise<PausedRun | undefined>;
  byApproval(approvalId: string): Promise<PausedRun | undefined>;
  /** Acts on the decisions made so far, as the caller, whoever sent the request `c`. */
  resume(run: PausedRun, c: Context): Promise<PausedRun>;
  /** The calls that wait, those that expire first at the top. */
  waiting(): Promise<EdgeApproval[]>;
}

export function waitingIn({ turn }: Pick<PausedRun, 'turn'>): ApprovalRequest[] {
  return turn.pending?.approvals ?? [];
}

/** A paused run without what must stay on the server. */
export function callerView(run: PausedRun): EdgeRun {
  const { status, calls, messages } = run.turn;
  return { status, calls, messages, id: run.id, approvals: waitingIn(run) };
}

export function createPausedRuns(store: Store, inFormat: InFormat): PausedRuns {
  const runs = records<PausedRun>(store, 'paused');
  // A link outlives its listing, so that a decision sent twice is recognised.
  const links = records<{ runId: string }>(store, 'approval');
  const listings = records<EdgeApproval>(store, 'waiting');
  const unlist = ({ id }: ApprovalRequest): Promise<undefined> => listings.update(id, 0, () => undefined);
  const storable = (turn: Turn): Turn => ({ ...turn, calls: shareableCalls(turn.calls) });
  const until = (time: number): number => Math.max(time - Date.now(), 1);

  return {
    async pause(origin, turn) {
      const asked = turn.pending.approvals;
      const id = asked[0]?.runId as string;
      const keepUntil = Math.max(...asked.map(({ expiresAt }) => expiresAt)) + GRACE_MS;
      const fresh = { ...origin, id, keepUntil, asked, turn: storable(turn), events: [] };
      const run = await runs.update(id, until(keepUntil), (stored) => stored ?? fresh);
      // Listings come last, so that operators are shown nothing that cannot be carried out.
      await Promise.all(waitingIn(run).map((each) => links.update(each.id, until(keepUntil), () => ({ runId: id }))));
      try {
        for (const each of waitingIn(run)) {
          await listings.update(each.id, until(each.expiresAt), () => ({ ...each, callerId: run.caller.id }));
        }
      } catch (error) {
        // The caller is about to be refused, so what was listed is taken back, as far as the store allows.
        if (run === fresh) await Promise.allSettled(asked.map(unlist));
        throw error;
      }
      return run;
    },

    get: (id) => runs.get(id),

    async byApproval(approvalId) {
      const link = await links.get(approvalId);
      return link && runs.get(link.runId);
    },

    async resume(run, c) {
      let latest = run;
      const { pending } = run.turn;
      if (pending) {
        const events: ToolwardEvent[] = [];
        // The toolbox's own format may have changed since, with a deployment.
        const isOwn = run.format === undefined && inFormat(undefined).format.name === pending.format;
        const toolbox = inFormat(isOwn ? undefined : (run.format ?? pending.format));
        const options = { ...run.options, context: contextFor(run.caller, c), onEvent: collectInto(events) };
        const turn = storable(await toolbox.resume(pending, {}, options));
        // Of two decisions at once, the later sees both, so the turn with fewer waiting calls is the newer.
        latest = await runs.update(run.id, until(run.keepUntil), (stored = run) => ({
          ...stored,
          turn: waitingIn({ turn }).length < waitingIn(stored).length ? turn : stored.turn,
          events: [...stored.events, ...events],
        }));
      }
      const settled = run.asked.filter(({ id }) => !waitingIn(latest).some((waiting) => waiting.id === id));
      await Promise.all(settled.map(unlist));
      return latest;
    },

    waiting: async () => (await listings.list()).sort((a, b) => a.expiresAt - b.expiresAt),
  };
}
