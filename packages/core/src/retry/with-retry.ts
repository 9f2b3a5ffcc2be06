import type { ToolError } from '../base/tool-error.ts';
import { notify, soloEmitter } from '../events/emit.ts';
import type { ToolwardListener } from '../events/types.ts';
import { createRetryPolicy, type RetryPolicy } from './backoff.ts';
import { breakerConfig, localCircuit } from './breaker.ts';
import type { CircuitBreakerConfig } from './circuit.ts';
import type { CircuitBreakerInstance } from './circuit-breaker.ts';
import { type Attempt, type Plan, type RetryInfo, runAttempts } from './loop.ts';
import { checkOption } from './options.ts';
import type { ErrorClassifier } from './types.ts';

/** A failure as the model is told of it. */
export type LLMFormattedError = ToolError;

/** What a hook throws or rejects with is ignored. */
export interface ToolRetryHooks {
  /** Before each wait. */
  onRetry?: (info: RetryInfo) => unknown;
  onSuccess?: (info: { attempts: number; totalMs: number }) => unknown;
  /** When the call is given up, unless the caller aborted it. */
  onPermanentFailure?: (info: {
    error: unknown;
    attempts: number;
    totalMs: number;
    formattedError: LLMFormattedError;
  }) => unknown;
}

/** Options of `withRetry` and `wrapTools`. */
export interface ToolRetryOptions<Result = unknown> {
  /** @default createRetryPolicy() */
  policy?: RetryPolicy;
  /** Replaces `policy.maxRetries`. @default 3 */
  maxRetries?: number;
  /** Settings for a breaker of its own, or an instance to share. @default one with the default settings */
  circuitBreaker?: CircuitBreakerConfig | CircuitBreakerInstance | false;
  /** Asked before the built-in rules. */
  classifyError?: ErrorClassifier;
  /** Whether to throw the original error or return one for the model. @default 'throw' */
  onPermanentFailure?: 'throw' | 'return-error';
  /** Stops the call at once. Its reason is thrown, whatever `onPermanentFailure` says. */
  signal?: AbortSignal;
  hooks?: ToolRetryHooks;
  /** For each attempt. @default Infinity */
  timeoutMs?: number;
  /** With `false`, only a failure which shows that the request was not acted on is retried. @default true */
  idempotent?: boolean;
  /** Declares a returned value a failure, which is then treated as if it was thrown. @default never */
  isFailure?: (result: Result) => boolean;
  /** Gets the events of each call, as from a toolbox. */
  onEvent?: ToolwardListener;
}

/** Checks the options and makes the breaker, which lasts as long as the plan. */
export function planRetries(tool: string | undefined, options: ToolRetryOptions<never>): Plan {
  const { policy, maxRetries = policy?.maxRetries, circuitBreaker = {}, timeoutMs = Infinity } = options;
  checkOption(typeof timeoutMs === 'number' && timeoutMs > 0, 'timeoutMs', 'a number above 0', timeoutMs);
  return {
    ...options,
    tool,
    policy: createRetryPolicy({ ...policy, maxRetries }),
    breaker: circuitBreaker
      ? ((circuitBreaker as Partial<CircuitBreakerInstance>)['~breaker'] ?? {
          config: breakerConfig(circuitBreaker as CircuitBreakerConfig),
          update: localCircuit(),
        })
      : undefined,
    timeoutMs,
    idempotent: options.idempotent ?? true,
    retryUnknown: true,
    onRetry: options.hooks?.onRetry,
  };
}

/** Makes one call under `plan`, and reports it through hooks and events. `args` are only for the events. */
export async function runCall(
  plan: Plan,
  { signal, hooks, onEvent, onPermanentFailure }: ToolRetryOptions<never>,
  work: (attempt: Attempt) => unknown,
  args?: unknown,
): Promise<unknown> {
  const began = Date.now();
  const emit = soloEmitter(onEvent, plan.tool);
  let attempts = 0;
  emit?.({ type: 'call.start', raw: '' });
  if (args !== undefined) emit?.({ type: 'call.read', args, repairs: [] });
  const outcome = await runAttempts(plan, (attempt) => (attempts++, work(attempt)), signal, emit);
  const totalMs = Date.now() - began;
  if (outcome.ok) {
    emit?.({ type: 'call.end', result: outcome.value });
    notify(hooks?.onSuccess, { attempts, totalMs });
    return outcome.value;
  }
  const { error: formattedError, cause } = outcome;
  emit?.({ type: 'call.end', error: formattedError, cause });
  signal?.throwIfAborted();
  const error =
    formattedError.code === 'CIRCUIT_OPEN'
      ? Object.assign(new Error('Circuit breaker is open', { cause }), {
          code: 'CIRCUIT_OPEN',
          retryAfterMs: formattedError.retryAfterMs,
        })
      : cause;
  notify(hooks?.onPermanentFailure, { error, attempts, totalMs, formattedError });
  if (onPermanentFailure === 'return-error') return formattedError;
  throw error;
}

/** Calls `fn` until it succeeds or must be given up. */
export function withRetry<T>(
  fn: (attempt: Attempt) => T | PromiseLike<T>,
  options?: ToolRetryOptions<T> & { toolName?: string; onPermanentFailure?: 'throw' },
): Promise<T>;
export function withRetry<T>(
  fn: (attempt: Attempt) => T | PromiseLike<T>,
  options?: ToolRetryOptions<T> & { toolName?: string },
): Promise<T | LLMFormattedError>;
export async function withRetry(
  fn: (attempt: Attempt) => unknown,
  options: ToolRetryOptions<never> & { toolName?: string } = {},
): Promise<unknown> {
  checkOption(typeof fn === 'function', 'fn', 'a function', fn);
  return runCall(planRetries(options.toolName, options), options, fn);
}
