/** A value, or a promise of it. Stages stay synchronous until something in them is not. */
export type Awaitable<T> = T | Promise<T>;

/** True for promises and other thenables. */
export function isPromise<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function';
}

/** Continues at once with a plain value, and after it settles with a promise. */
export function after<T, R>(value: Awaitable<T>, next: (value: T) => Awaitable<R>): Awaitable<R> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value as T);
}

/** Like `after`, and hands what `work` throws or rejects with to `recover`. */
export function tryAfter<T, R>(
  work: () => T | PromiseLike<T>,
  next: (value: T) => Awaitable<R>,
  recover: (error: unknown) => Awaitable<R>,
): Awaitable<R> {
  let value: T | PromiseLike<T>;
  try {
    value = work();
  } catch (error) {
    return recover(error);
  }
  return isPromise(value) ? Promise.resolve(value).then(next, recover) : next(value);
}

/** `Promise.all` that makes no promise when it has none to wait for, or only one. */
export function all<T>(values: Awaitable<T>[]): Awaitable<T[]> {
  if (values.length === 1) return after(values[0] as Awaitable<T>, (value) => [value]);
  return values.some(isPromise) ? Promise.all(values.map(async (value) => value)) : (values as T[]);
}

/** Maps `items` in order, with at most `concurrency` of them under way at a time. */
export function mapPool<T, R>(items: T[], concurrency: number, map: (item: T) => Awaitable<R>): Awaitable<R[]> {
  if (items.length <= concurrency) return all(items.map(map));
  const results: R[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await map(item);
  };
  return Promise.all(Array.from({ length: concurrency }, worker)).then(() => results);
}

/** Stops waiting for `value` when `signal` aborts, and rejects with its reason. */
export function abortable<T>(value: Awaitable<T>, signal: AbortSignal | undefined): Awaitable<T> {
  if (!signal || !isPromise(value)) return value;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void Promise.resolve(value)
      .then(resolve, reject)
      .then(() => signal.removeEventListener('abort', abort));
  });
}
