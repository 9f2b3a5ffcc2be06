import type { Namespace } from './platform.ts';

export const DEFAULT_TIMEOUT_MS = 5000;

/** Does one thing with the object of that name. */
export type Ask<Stub> = <T>(name: string, operation: (stub: Stub) => T) => Promise<Awaited<T>>;

/**
 * Talks to the objects of a binding. Each operation has a new stub, since a stub belongs to one request and a reset
 * breaks it for good. None is repeated: a write whose answer was lost may have happened.
 */
export function connect<Stub>(user: string, namespace: Namespace, timeoutMs: number): Ask<Stub> {
  if (typeof namespace?.getByName !== 'function') {
    throw new TypeError(`${user} needs a Durable Object binding. Is it under durable_objects in the wrangler config?`);
  }
  return async <T>(name: string, operation: (stub: Stub) => T): Promise<Awaited<T>> => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`Durable Object ${name} gave no answer in ${timeoutMs} ms.`)),
        timeoutMs,
      );
    });
    try {
      return await Promise.race([operation(namespace.getByName(name) as Stub), timeout]);
    } finally {
      clearTimeout(timer);
    }
  };
}
