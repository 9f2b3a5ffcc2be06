import { abortable } from '../base/waiting.ts';
import { answer } from '../call/answer.ts';
import { type Call, stop } from '../call/call.ts';
import { cancelledBeforeStart } from '../call/refusals.ts';
import { emitter } from '../contracts/emitter.ts';
import type { ToolError } from '../contracts/tool-error.ts';
import type { Decided } from '../policy/approvals.ts';
import { storeUnavailable } from '../store/ask-store.ts';
import { once } from '../store/once.ts';
import { openCalls } from '../toolbox/open-calls.ts';
import { type CheckedReply, checkReply, settleReply } from '../toolbox/run-reply.ts';
import type { Turn } from '../toolbox/types.ts';
import type { Agent } from './agent.ts';
import { JournalError } from './agent-error.ts';
import { askModel } from './ask-model.ts';
import type { Journal } from './journal.ts';
import { countUsage, discardText, type Step, showText } from './step.ts';
import { claimCalls, recordStep, type StepRecord } from './step-record.ts';

/** Ends the calls of a reply that did not get into the journal. None of them may run. */
function endUnrecorded({ run }: Step, calls: Call[], error: ToolError): void {
  for (const call of calls.filter(({ answered }) => !answered)) {
    stop(call, error);
    answer(run, call);
  }
}

/**
 * The step's reply from the journal, or from the model if no run has recorded one. `own` is set in that case.
 * Of two runs at once, one asks and the other waits for its record.
 */
async function obtainRecord(
  agent: Agent,
  step: Step,
  journal: Journal,
): Promise<{ record: StepRecord; own?: CheckedReply }> {
  const { run } = step;
  const { signal } = run.options;
  let own: CheckedReply | undefined;
  async function ask(): Promise<StepRecord> {
    const reading = await askModel(agent, step);
    own = await checkReply(run, reading, openCalls(run, reading.calls));
    if (signal?.aborted) endUnrecorded(step, own.calls, cancelledBeforeStart());
    signal?.throwIfAborted();
    return recordStep(step, journal, own);
  }

  const outcome = await once(
    {
      ...journal.place(step.number),
      store: agent.options.toolbox.store,
      fingerprint: journal.id,
      signal,
      emit: emitter(run.listener),
      isRepeatable: true,
      hasStarted: () => false,
      toStored: (record: StepRecord) => record,
    },
    ask,
  );
  if (outcome.error) {
    signal?.throwIfAborted();
    throw new JournalError('STORE_UNAVAILABLE');
  }
  if (!own) return { record: outcome.value };

  // After an abort no call starts, so there is no need to know.
  const written = await Promise.resolve(abortable(outcome.written, signal)).catch(() => undefined);
  if (written === 'written') return { record: outcome.value, own };
  endUnrecorded(step, own.calls, written === 'failed' ? storeUnavailable() : cancelledBeforeStart());
  signal?.throwIfAborted();
  discardText(agent, step);
  if (written === 'failed') throw new JournalError('STORE_UNAVAILABLE');
  // This run was taken for dead, and another has asked in its place.
  return obtainRecord(agent, step, journal);
}

/** Takes a step of a journaled run: what is recorded is replayed, and the rest is done and recorded. */
export async function takeJournaledStep(
  agent: Agent,
  step: Step,
  journal: Journal,
  decisions: ReadonlyMap<string, Decided>,
): Promise<Turn> {
  const { record, own } = await obtainRecord(agent, step, journal);
  if (!own) {
    step.isReplayed = true;
    countUsage(agent, step, record.usage);
    if (record.summary.text) showText(agent, record.summary.text);
  }
  if (record.calls.some((call) => 'request' in call)) await journal.prolong();
  // An approval in the journal stands until it is decided, whatever becomes of this run.
  const run = { ...step.run, canPause: true };
  const calls = claimCalls({ ...step, run }, journal, record, decisions, own?.calls);
  return settleReply(run, { ...record, calls, remember: own?.remember });
}

/** Whether the store kept a call from running. The model must not be told so: a replay would run it after all. */
export function wasHeldUp({ calls }: Turn): boolean {
  return calls.some((call) => !call.ok && call.error.code === 'STORE_UNAVAILABLE' && !call.error.attemptsMade);
}
