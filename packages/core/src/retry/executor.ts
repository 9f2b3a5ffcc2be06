import { type Awaitable, after } from '../base/awaitable.ts';
import type { Emit } from '../events/types.ts';
import type { Store } from '../state/store.ts';
import { createRetryPolicy, type RetryPolicy } from './backoff.ts';
import { type Breaker, breakerConfig, report, snapshot } from './breaker.ts';
import { type CircuitBreakerConfig, closed } from './circuit.ts';
import type { CircuitBreakerInstance } from './circuit-breaker.ts';
import { type Attempt, type Outcome, type Plan, runAttempts } from './loop.ts';
import { checkOption } from './options.ts';
import { storedCircuit } from './stored-circuit.ts';
import type { BreakerSnapshot, ErrorClassifier } from './types.ts';

export type { Attempt, Outcome };

/** How a tool is run. */
export interface ExecutionOptions {
  /** Running it twice does no harm, so it is also retried after a failure that may have reached it. @default false */
  idempotent?: boolean;
  /** For each attempt. `Infinity` sets no limit. @default 30_000 */
  timeoutMs?: number;
  /** A number is `maxRetries`. @default 3 retries, with exponential backoff from 1 s and full jitter */
  retry?: number | false | RetryPolicy;
  /**
   * Tools with the same `key`, or the same instance, share a breaker.
   * @default one for the tool, which 5 failures in a minute open for 30 s
   */
  breaker?: false | (CircuitBreakerConfig & { key?: string }) | CircuitBreakerInstance;
  /** Asked before the built-in rules. @default the built-in rules alone */
  classifyError?: ErrorClassifier;
  /** Declares a returned value a failure, which is then classified as if it was thrown. @default never */
  isFailure?(result: unknown): boolean;
}

/** Runs one tool's calls under its timeout, retries and breaker. */
export interface Executor {
  readonly breaker:
    | { key: string; snapshot(): Awaitable<BreakerSnapshot>; reset(emit: Emit | undefined): Awaitable<void> }
    | undefined;
  /** Never throws or rejects. */
  run(work: (attempt: Attempt) => unknown, signal: AbortSignal | undefined, emit: Emit | undefined): Awaitable<Outcome>;
}

function toolBreaker(tool: string, option: ExecutionOptions['breaker'] = {}, store: Store): Breaker | undefined {
  if (!option) return undefined;
  checkOption(typeof option === 'object', 'breaker', 'false or an object', option);
  if ('~breaker' in option) return option['~breaker'];
  const config = breakerConfig(option);
  const { key = tool } = option;
  const keepMs = config.rollingWindowMs + config.resetTimeoutMs;
  return config.enabled ? { key, config, update: storedCircuit(store, `breaker:${key}`, keepMs) } : undefined;
}

/** Throws for options that make no sense. */
export function createExecutor(toolName: string, options: ExecutionOptions, store: Store): Executor {
  const { idempotent = false, timeoutMs = 30_000, retry } = options;
  checkOption(typeof timeoutMs === 'number' && timeoutMs > 0, 'timeoutMs', 'a number above 0', timeoutMs);
  const breaker = toolBreaker(toolName, options.breaker, store);
  const policy = createRetryPolicy(typeof retry === 'object' ? retry : { maxRetries: retry === false ? 0 : retry });
  const plan: Plan = { ...options, tool: toolName, policy, breaker, timeoutMs, idempotent };
  return {
    breaker: breaker && {
      key: breaker.key ?? toolName,
      snapshot: () =>
        after(
          breaker.update((circuit) => circuit),
          ([circuit]) => snapshot(breaker, toolName, circuit),
        ),
      reset: (emit) =>
        after(
          breaker.update(({ epoch }) => closed(epoch + 1), emit),
          (change) => report(breaker, toolName, change, emit),
        ),
    },
    run: (work, signal, emit) => runAttempts(plan, work, signal, emit),
  };
}
