import { createMemoryStore, type Store } from 'toolward';

interface FaultyStore extends Store {
  down?: string;
}

/** A memory store that fails for the keys that start with `down`, once that is set. */
export function faultyStore(): FaultyStore {
  const inner = createMemoryStore();
  const reach = (key: string): string => {
    if (store.down !== undefined && key.startsWith(store.down)) throw new Error('Connection lost');
    return key;
  };
  const store: FaultyStore = {
    get: async (key) => inner.get(reach(key)),
    swap: async (key, ...rest) => inner.swap(reach(key), ...rest),
    list: async (prefix) => inner.list(reach(prefix)),
  };
  return store;
}
