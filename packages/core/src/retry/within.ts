import { type Awaitable, isPromise } from '../base/awaitable.ts';

/** `setTimeout` fires at once when asked to wait longer than this. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/**
 * Like `tryAfter`, but stops waiting after `timeoutMs` or when `signal` aborts.
 * Then `recover` gets a TimeoutError or the signal's reason, and `abandoned` is true. Neither callback may throw.
 */
export function within<T, R>(
  work: () => T | PromiseLike<T>,
  timeoutMs: number,
  signal: AbortSignal | undefined,
  next: (value: T) => Awaitable<R>,
  recover: (error: unknown, abandoned?: boolean) => Awaitable<R>,
): Awaitable<R> {
  let result: T | PromiseLike<T>;
  let pending: Promise<T> | undefined;
  try {
    result = work();
    if (isPromise(result)) pending = Promise.resolve(result);
  } catch (error) {
    return recover(error);
  }
  if (!pending) return next(result as T);

  return new Promise((resolve) => {
    let done = false;
    // Work that does no I/O is done within this many microtasks, and so costs no timer and no listener.
    let grace = 9;
    let disarm: (() => void) | undefined;

    function finish<V>(then: (value: V, abandoned?: boolean) => Awaitable<R>, value: V, abandoned?: boolean): void {
      if (done) return;
      done = true;
      disarm?.();
      resolve(then(value, abandoned));
    }

    function arm(): unknown {
      if (done) return;
      if (grace--) return void Promise.resolve().then(arm);
      const abort = (): void => finish(recover, signal?.reason, true);
      if (signal?.aborted) return abort();
      const timer =
        timeoutMs > MAX_TIMER_MS
          ? undefined
          : setTimeout(
              () => finish(recover, new DOMException(`Timed out after ${timeoutMs} ms`, 'TimeoutError'), true),
              timeoutMs,
            );
      signal?.addEventListener('abort', abort);
      disarm = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
      };
    }

    pending.then(
      (value) => finish(next, value),
      (error: unknown) => finish(recover, error),
    );
    arm();
  });
}
