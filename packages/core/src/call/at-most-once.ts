import { once, unknownOutcome } from '../store/once.ts';
import { answer } from './answer.ts';
import { type Call, stop } from './call.ts';
import type { Answered } from './outcomes.ts';
import { cancelledBeforeStart } from './refusals.ts';
import type { Run } from './run.ts';
import { restoreCall, storableCall } from './stored-call.ts';

/** Carries out a call that many runs may take up in one of them alone. The others get its answer. */
export async function atMostOnce(run: Run, call: Call, carryOut: () => Promise<Answered>): Promise<Answered> {
  const { claim, emit } = call;
  if (!claim) return carryOut();
  const { signal } = run.options;
  // Work that is safe to repeat is not used up by being cancelled.
  const hasStarted = (): boolean =>
    call.hasStarted && !(claim.isRepeatable && call.failure?.error.code === 'CANCELLED');
  const toStored = (done: Answered): Answered => ({ ...done, call: storableCall(done.call) });
  // No run can have started a denied call, so one that died with its claim leaves no doubt.
  const isRepeatable = claim.isRepeatable || call.approval?.decided?.approved === false;
  try {
    const outcome = await once(
      { ...claim, isRepeatable, store: run.catalog.setup.store, signal, emit, hasStarted, toStored },
      carryOut,
    );
    // With its `pending`, a later run can still learn what became of an approved call. One that asks in place gets none.
    if (outcome.error && call.approval && !run.options.onApproval) signal?.throwIfAborted();
    if (outcome.error) stop(call, outcome.error);
    else if (!outcome.isRepeat) return outcome.value;
    else {
      call.failure = undefined;
      return (call.answered = { ...outcome.value, call: restoreCall(outcome.value.call) });
    }
  } catch (cause) {
    if (!signal?.aborted) throw cause;
    // A call that this run has not checked comes from an earlier one, which may have carried it out.
    stop(call, call.isChecked ? cancelledBeforeStart() : unknownOutcome(), cause);
  }
  return answer(run, call);
}
