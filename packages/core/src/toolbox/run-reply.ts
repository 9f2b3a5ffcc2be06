import { digest } from '../base/digest.ts';
import { mapPool } from '../base/map-pool.ts';
import { toJson } from '../base/to-json.ts';
import { answer } from '../call/answer.ts';
import { isWaiting } from '../call/approve.ts';
import { type Approval, type Call, isEscalated, stop } from '../call/call.ts';
import { checkCalls } from '../call/check.ts';
import { assertRunnable } from '../call/execute.ts';
import { runCall } from '../call/life.ts';
import { cancelledBeforeStart } from '../call/refusals.ts';
import type { Run } from '../call/run.ts';
import { restoreCall, storableCall } from '../call/stored-call.ts';
import { forgetLoops, watchesLoops, watchLoops } from '../call/watch-loops.ts';
import { emitter } from '../contracts/emitter.ts';
import type { Reading } from '../contracts/format.ts';
import type { ToolError } from '../contracts/tool-error.ts';
import { once } from '../store/once.ts';
import { openCalls } from './open-calls.ts';
import { closeTurn, summarise, toTurnEntry, writeAssistant } from './turn.ts';
import type { ReplySummary, Turn } from './types.ts';

/** A reply whose calls are checked, and of which none has run. */
export interface CheckedReply {
  calls: Call[];
  /** The assistant's turn. */
  assistant: unknown[];
  summary: ReplySummary;
  isUnfinished: boolean;
  /** Tells loop detection what came of the calls. */
  remember?: (() => Promise<unknown>) | undefined;
}

/** Checks, and so judges, all the calls of a reply before any runs. */
export async function checkReply(
  run: Run,
  reading: Reading<unknown>,
  byPlace: Map<number, Call>,
): Promise<CheckedReply> {
  const calls = [...byPlace.values()];
  await checkCalls(run, calls);
  // Now, so that the mistake loses no result.
  for (const call of calls) if (!call.failure || (run.options.onApproval && isEscalated(call))) assertRunnable(call);
  const assistant = writeAssistant(reading, byPlace);
  const isUnfinished = !!reading.unfinished;
  // A reply without calls hands the word back to the user.
  if (!calls.length && !isUnfinished) await forgetLoops(run);
  const remember = watchesLoops(run) ? await watchLoops(run, calls) : undefined;
  return { calls, assistant, summary: summarise(reading), isUnfinished, remember };
}

/** Takes the checked calls of a reply through their lives, and writes the turn. */
export async function settleReply(run: Run, reply: CheckedReply): Promise<Turn> {
  const { calls, assistant, summary, isUnfinished, remember } = reply;
  const open = calls.filter(({ answered }) => !answered);
  await mapPool(open, run.catalog.setup.concurrency, (call) => runCall(run, call));
  if (run.options.signal?.aborted && !calls.some(hasStarted)) withdrawApprovals(run, calls);
  if (remember) await remember();

  const approvals = calls.filter((call) => isWaiting(run, call)).map(({ approval }) => (approval as Approval).request);
  const entries = calls.map((call) => toTurnEntry(run, call));
  const turn = closeTurn(run, summary, assistant, entries, approvals);
  return isUnfinished ? { ...turn, unfinished: true } : turn;
}

async function runCalls(run: Run, reading: Reading<unknown>, byPlace: Map<number, Call>): Promise<Turn> {
  return settleReply(run, await checkReply(run, reading, byPlace));
}

const hasStarted = (call: Call): boolean => call.hasStarted;

/** A run that was aborted before anything started may be run again, so it must leave nothing to approve. */
function withdrawApprovals(run: Run, calls: Call[]): void {
  for (const call of calls.filter((each) => isWaiting(run, each) && !each.claim)) {
    call.approval = undefined;
    stop(call, cancelledBeforeStart());
    answer(run, call);
  }
}

function refuseAll(run: Run, reading: Reading<unknown>, error: ToolError): Turn {
  const byPlace = openCalls(run, reading.calls);
  for (const call of byPlace.values()) stop(call, error);
  const answers = Array.from(byPlace.values(), (call) => answer(run, call));
  return closeTurn(run, summarise(reading), writeAssistant(reading, byPlace), answers, []);
}

/** Whether a call was kept from its tool by something that may be gone next time. A `pending` must stay the only one. */
function wasHeldBack({ calls, pending }: Turn): boolean {
  const passing = ['STORE_UNAVAILABLE', 'CIRCUIT_OPEN', 'APPROVAL_REQUIRED'];
  return !pending && calls.some((call) => !call.ok && passing.includes(call.error.code));
}

async function runOnce(run: Run, reading: Reading<unknown>, key: string): Promise<Turn> {
  if (!key || typeof key !== 'string') throw new TypeError('idempotencyKey must be a string that is not empty.');
  const { format, setup } = run.catalog;
  const sent = reading.calls.map(({ id, name, args }) => [id, name, toJson(args)]);
  let byPlace = new Map<number, Call>();
  const outcome = await once(
    {
      store: setup.store,
      key: `run:${digest(key)}`,
      fingerprint: digest(format.name, reading.text, sent),
      ttlMs: setup.idempotencyTtlMs,
      signal: run.options.signal,
      emit: emitter(run.listener),
      hasStarted: () => [...byPlace.values()].some(hasStarted),
      mayPass: wasHeldBack,
      toStored: (turn: Turn) => ({ ...turn, calls: turn.calls.map(storableCall) }),
    },
    () => {
      byPlace = openCalls(run, reading.calls);
      return runCalls(run, reading, byPlace);
    },
  );
  if (outcome.error) return refuseAll(run, reading, outcome.error);
  if (!outcome.isRepeat) return outcome.value;
  // An older record has no summary, and this is the same reply.
  return { ...summarise(reading), ...outcome.value, calls: outcome.value.calls.map(restoreCall) };
}

/** A reply past a limit runs nothing, so it is not worth a digest and a record. */
function isRunaway({ calls }: Reading<unknown>): boolean {
  return calls.length > 0 && calls.every(({ error }) => error?.code === 'LIMIT_EXCEEDED');
}

/** Runs a reply that has been read: at most once, if the run has an idempotency key. */
export function runReply(run: Run, reading: Reading<unknown>): Promise<Turn> {
  const key = run.options.idempotencyKey;
  if (key !== undefined && !isRunaway(reading)) return runOnce(run, reading, key);
  return runCalls(run, reading, openCalls(run, reading.calls));
}
