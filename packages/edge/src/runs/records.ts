import type { Store } from 'toolward';
import { unavailable } from '../http/edge-error.ts';

const VERSION = 1;

/** One kind of versioned JSON in a store. Each method refuses with 503 when the store fails. */
export interface Records<T> {
  get(id: string): Promise<T | undefined>;
  list(): Promise<T[]>;
  /** Applies `change`, again if another writer came between, and returns what is then stored. */
  update<Next extends T | undefined>(
    id: string,
    ttlMs: number,
    change: (current: T | undefined) => Next,
  ): Promise<Next>;
}

export function records<T extends object>(store: Store, kind: string): Records<T> {
  function decode(text: string | undefined): T | undefined {
    if (text === undefined) return undefined;
    const { version, ...record } = JSON.parse(text);
    if (version === VERSION) return record;
    throw new Error(`a ${kind} record has version ${version}, and this release of toolward reads version ${VERSION}.`);
  }

  const attempt = <R>(work: () => Promise<R>): Promise<R> => work().catch(unavailable);

  return {
    get: (id) => attempt(async () => decode(await store.get(`${kind}:${id}`))),
    list: () => attempt(async () => (await store.list(`${kind}:`)).map(decode) as T[]),
    update: (id, ttlMs, change) =>
      attempt(async () => {
        for (let expected: string | undefined; ; ) {
          const next = change(decode(expected));
          const text = next && JSON.stringify({ version: VERSION, ...next });
          const found = await store.swap(`${kind}:${id}`, expected, text, ttlMs);
          if (found === expected || found === text) return next;
          expected = found;
        }
      }),
  };
}
