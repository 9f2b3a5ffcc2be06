import { answer } from './answer.ts';
import { actOnDecision, seekDecision } from './approve.ts';
import { atMostOnce } from './at-most-once.ts';
import { type Call, isEscalated } from './call.ts';
import { checkAgain } from './check.ts';
import { checkResult } from './check-result.ts';
import { inOrder } from './exclusive.ts';
import { execute } from './execute.ts';
import type { Answered } from './outcomes.ts';
import type { Run } from './run.ts';

/**
 * The life of one call after its first check, whichever way it came in. A stage that stops the call sets its `failure`.
 * It rejects only for a programmer's mistake.
 */
async function live(run: Run, call: Call): Promise<Answered> {
  if (isEscalated(call) && !(await seekDecision(run, call))) return answer(run, call);

  return atMostOnce(run, call, async () => {
    if (call.approval) actOnDecision(run, call);
    if (!call.isChecked) await checkAgain(run, call);
    if (!call.failure) await execute(run, call);
    if (!call.failure) await checkResult(run, call);
    return answer(run, call);
  });
}

/** Takes a call through its life, after the earlier calls of its run that it may not overtake. */
export function runCall(run: Run, call: Call): Promise<Answered> {
  return inOrder(run, call, () => live(run, call));
}
