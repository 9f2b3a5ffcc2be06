import type { Store } from 'toolward';
import type { Namespace } from './platform.ts';
import type { ToolwardStore } from './store-object.ts';
import { connect, DEFAULT_TIMEOUT_MS } from './stub.ts';

/** Options of `durableStore`. */
export interface DurableStoreOptions {
  /** How many objects share the keys. Choose it once: under another number, what was stored is not found. @default 16 */
  shards?: number;
  /** How long an operation may take before the store counts as down. @default 5000 */
  timeoutMs?: number;
}

/** A `Store` on the `ToolwardStore` objects of a binding. It can be made at the top level of a Worker. */
export function durableStore(
  namespace: Namespace,
  { shards = 16, timeoutMs = DEFAULT_TIMEOUT_MS }: DurableStoreOptions = {},
): Store {
  if (!Number.isInteger(shards) || shards < 1) {
    throw new RangeError(`shards must be a whole number from 1 up, not ${shards}.`);
  }
  const ask = connect<ToolwardStore>('durableStore', namespace, timeoutMs);
  const names = Array.from({ length: shards }, (_, shard) => `shard-${shard}-of-${shards}`);
  const home = (key: string): string => names[Math.floor(hash(key) * shards)] as string;

  return {
    get: (key) => ask(home(key), (shard) => shard.get(key)),
    swap: (key, expected, next, ttlMs) => ask(home(key), (shard) => shard.swap(key, expected, next, ttlMs)),
    list: async (prefix) => (await Promise.all(names.map((name) => ask(name, (shard) => shard.list(prefix))))).flat(),
  };
}

/** FNV-1a with a last mixing step, as a fraction of 1. Stored keys are found by it, so it must never change. */
function hash(key: string): number {
  let state = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) state = Math.imul(state ^ key.charCodeAt(i), 0x01000193);
  return (Math.imul(state ^ (state >>> 16), 0x85ebca6b) >>> 0) / 2 ** 32;
}
