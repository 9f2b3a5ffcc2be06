import { type Awaitable, after } from '../base/awaitable.ts';
import { type ToolError, toolError } from '../base/tool-error.ts';
import { notify } from '../events/emit.ts';
import type { Emit } from '../events/types.ts';
import { backoff, type RetryPolicy } from './backoff.ts';
import { type Breaker, report } from './breaker.ts';
import { type Circuit, probe, record, refusedFor, type Verdict } from './circuit.ts';
import { classifyError } from './classify.ts';
import { orUndefined } from './evidence.ts';
import { CHECK_FIRST, chosenError, circuitOpen, modelError, outcomeUnknown, safeMessage } from './model-error.ts';
import type { ErrorClassification, ErrorClassifier } from './types.ts';
import { MAX_TIMER_MS, within } from './within.ts';

/** One try at the work. */
export interface Attempt {
  /** Aborted when this attempt times out or the caller aborts. */
  readonly signal: AbortSignal;
  /** Counts from 1. */
  readonly attempt: number;
}

/** `cause` is what was last thrown, as it was. */
export type Outcome = { ok: true; value: unknown } | { ok: false; error: ToolError; cause?: unknown };

export interface RetryInfo {
  /** The attempt that failed, from 1. */
  attempt: number;
  error: unknown;
  delayMs: number;
  classification: ErrorClassification;
}

/** How one tool is run. */
export interface Plan {
  tool: string | undefined;
  policy: Required<RetryPolicy>;
  breaker: Breaker | undefined;
  timeoutMs: number;
  idempotent: boolean;
  /** Treats an unknown error as transient, rather than handing its message to the model. */
  retryUnknown?: boolean;
  classifyError?: ErrorClassifier | undefined;
  isFailure?: ((result: never) => boolean) | undefined;
  onRetry?: ((info: RetryInfo) => unknown) | undefined;
}

/** An AbortController costs more than all the rest of a quick call, so it is made on demand. */
class LazyAttempt implements Attempt {
  readonly attempt: number;
  #controller: AbortController | undefined;

  constructor(attempt: number) {
    this.attempt = attempt;
  }

  get controller(): AbortController {
    return (this.#controller ??= new AbortController());
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }
}

/** Runs `work` until it succeeds or must be given up. It never throws, and is synchronous as long as all else is. */
export function runAttempts(
  plan: Plan,
  work: (attempt: Attempt) => unknown,
  signal: AbortSignal | undefined,
  emit: Emit | undefined,
): Awaitable<Outcome> {
  const { tool, policy, breaker, timeoutMs, idempotent } = plan;
  const began = Date.now();
  let attempt = 0;
  let attemptBegan = began;
  let delayMs: number | undefined;
  let cause: unknown;
  /** The circuit as it was when the current attempt was let through. */
  let admitted: Circuit | undefined;

  function giveUp(error: ToolError): Outcome {
    return { ok: false, error: { ...error, ...(tool && { tool }), ...(attempt && { attemptsMade: attempt }) }, cause };
  }

  function cancel(running?: boolean): Outcome {
    cause = signal?.reason;
    const message = 'The call was cancelled';
    return giveUp(
      running && !idempotent ? outcomeUnknown(message) : toolError('CANCELLED', message, 'Do not repeat it unasked'),
    );
  }

  /** Tells the breaker, and gives the time for which it now refuses calls. A healthy call has nothing to tell. */
  function settle(verdict: Verdict, stopOn?: AbortSignal): Awaitable<number> {
    if (!breaker || !admitted || (admitted.state === 'closed' && verdict !== 'failure')) return 0;
    const update = breaker.update((circuit) => record(circuit, breaker.config, verdict, admitted), emit, stopOn);
    return after(update, (change) => {
      report(breaker, tool ?? 'tool', change, emit);
      return refusedFor(change[1]);
    });
  }

  function admit(): Awaitable<Outcome> {
    if (signal?.aborted) return cancel();
    if (!breaker) return start();
    // A probe holds its place for as long as it may run, but never for ever.
    const probeMs = timeoutMs > MAX_TIMER_MS ? 60_000 : timeoutMs + 1000;
    return after(
      breaker.update((circuit) => probe(circuit, probeMs), emit, signal),
      (change) => {
        report(breaker, tool ?? 'tool', change, emit);
        admitted = change[1];
        const refused = admitted === change[0] && admitted.state !== 'closed';
        if (refused) return giveUp(circuitOpen(refusedFor(admitted)));
        if (!signal?.aborted) return start();
        void settle('neutral');
        return cancel();
      },
    );
  }

  function start(): Awaitable<Outcome> {
    const current = new LazyAttempt(++attempt);
    if (emit) attemptBegan = Date.now();
    emit?.({ type: 'attempt.start', attempt });
    return within(
      () => work(current),
      timeoutMs,
      signal,
      succeed,
      (error, abandoned) => {
        if (abandoned || signal?.aborted) current.controller.abort(error);
        return fail(error);
      },
    );
  }

  function succeed(value: unknown): Awaitable<Outcome> {
    try {
      if (plan.isFailure?.(value as never)) return fail(value);
    } catch (error) {
      return fail(error);
    }
    emit?.({ type: 'attempt.end', attempt, durationMs: Date.now() - attemptBegan });
    return after(settle('success', signal), () => ({ ok: true, value }));
  }

  async function fail(error: unknown): Promise<Outcome> {
    cause = error;
    const chosen = chosenError(error);
    const failure: ErrorClassification = chosen
      ? { category: 'non-retriable', code: chosen.code, message: chosen.message }
      : classifyError(error, plan.classifyError);
    const { category } = failure;
    emit?.({ type: 'attempt.end', attempt, durationMs: Date.now() - attemptBegan, failure, cause });
    if (signal?.aborted) {
      void settle('neutral');
      return cancel(true);
    }
    const refusedMs = await settle(category === 'non-retriable' ? 'neutral' : 'failure', signal);
    if (chosen) return giveUp(chosen);

    const told = modelError(failure);
    if (category === 'unknown' && !(plan.retryUnknown && idempotent)) {
      const caution = !idempotent && { retriable: false, suggestion: CHECK_FIRST };
      return giveUp({ ...told, message: safeMessage(failure), ...caution });
    }
    const notActedOn =
      failure.safeToRepeat ??
      (category === 'rate-limited' || (!told.retriable && !/^(SERVER_ERROR|ABORTED)$/.test(failure.code)));
    if (!idempotent && !notActedOn) return giveUp(outcomeUnknown(safeMessage(failure)));
    if (!told.retriable || attempt > policy.maxRetries) return giveUp(told);

    delayMs = Math.max(orUndefined(() => backoff(policy, attempt, delayMs)) ?? Infinity, failure.retryAfterMs ?? 0);
    if (delayMs > Math.min(MAX_TIMER_MS, began + policy.maxTotalTimeMs - Date.now())) return giveUp(told);
    if (refusedMs > delayMs) return giveUp(circuitOpen(refusedMs));
    notify(plan.onRetry, { attempt, error, delayMs, classification: failure });
    emit?.({ type: 'wait', attempt, delayMs });
    return within(() => new Promise(() => {}), delayMs, signal, admit, admit);
  }

  return admit();
}
