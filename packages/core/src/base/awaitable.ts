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
