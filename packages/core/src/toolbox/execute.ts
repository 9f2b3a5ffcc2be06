import { type Awaitable, after } from '../base/awaitable.ts';
import { digest } from '../base/digest.ts';
import { toolError } from '../base/tool-error.ts';
import type { Emit } from '../events/types.ts';
import type { CallResult } from '../formats/format.ts';
import { resultText } from '../output/to-model.ts';
import type { Attempt } from '../retry/executor.ts';
import type { Listed } from './catalog.ts';
import { runIdOf, type Scope } from './scope.ts';
import { endFailed, type Step, stop } from './step.ts';
import type { Execution } from './tool.ts';
import type { Answered } from './types.ts';

const MOST_VIOLATIONS_TOLD = 5;

/** A class, so that the signal and the key cost nothing unless the tool reads them. */
class CallExecution implements Execution {
  readonly context: unknown;
  readonly callId: string;
  readonly attempt: number;
  readonly emit: Emit | undefined;
  readonly #scope: Scope;
  readonly #attempt: Attempt;

  constructor(scope: Scope, step: Step, attempt: Attempt) {
    this.context = scope.options.context;
    this.callId = step.id;
    this.attempt = attempt.attempt;
    this.emit = step.emit;
    this.#scope = scope;
    this.#attempt = attempt;
  }

  get signal(): AbortSignal {
    return this.#attempt.signal;
  }

  get idempotencyKey(): string {
    return digest(this.#scope.options.idempotencyKey ?? runIdOf(this.#scope), this.callId).slice(0, 32);
  }
}

/** Throws before any call of a reply runs, so that the mistake loses no result. */
export function assertRunnable({ listed, name, failure }: Step): void {
  if (!failure && !listed?.tool.execute)
    throw new TypeError(`Tool "${name}" has no execute, so it can only be checked.`);
}

function endUnusable(step: Step, problem: string, extra: object, cause?: unknown): Answered {
  const suggestion = 'The tool did run, and the fault is not in your call. Tell the user, or try another way.';
  const error = toolError('INVALID_OUTPUT', `The tool's result cannot be used. ${problem}`, suggestion);
  return endFailed(stop(step, { ...error, ...extra }, cause));
}

function endWithResult(step: Step, { tool, maxOutputChars }: Listed, result: unknown): Answered {
  const { id, name, args, repairs } = step;
  const answer: CallResult = { id, name: step.wireName, text: '', isError: false };
  try {
    const shown = tool.toModel?.(result);
    answer.text = resultText(shown ? shown.text : result, maxOutputChars);
    if (shown?.media?.length) answer.media = shown.media;
  } catch (cause) {
    return endUnusable(step, 'It could not be shown.', {}, cause);
  }
  step.emit?.({ type: 'call.end', result, told: answer.text });
  return { call: { ok: true, id, name, args, repairs, result }, answer };
}

/** Runs an accepted call, checks its result, and words the answer. Never throws. */
export function executeStep(scope: Scope, step: Step): Awaitable<Answered> {
  const listed = step.listed as Listed;
  const { tool, executor, checkOutput } = listed;
  const running = executor.run(
    (attempt) => tool.execute?.(step.args, new CallExecution(scope, step, attempt)),
    scope.options.signal,
    tool.remote ? undefined : step.emit,
  );
  return after(running, (outcome) => {
    if (!outcome.ok) return endFailed(stop(step, outcome.error, outcome.cause));
    if (!checkOutput) return endWithResult(step, listed, outcome.value);
    return after(checkOutput(outcome.value), (checked) => {
      const { violations } = checked;
      if (violations.length) step.emit?.({ type: 'violation', stage: 'output', violations });
      if (checked.ok) return endWithResult(step, listed, checked.value);
      const problems = violations.slice(0, MOST_VIOLATIONS_TOLD).map(({ llmMessage }) => llmMessage);
      return endUnusable(step, problems.join('; '), { violations });
    });
  });
}
