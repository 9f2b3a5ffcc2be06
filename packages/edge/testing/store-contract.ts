import type { Store } from 'toolward';
import { expect, test } from 'vitest';

const HOUR = 3_600_000;

/** What every `Store` must do. */
export function testStore(store: Store): void {
  const fresh = (): string => `${crypto.randomUUID()}:`;

  test('swaps only from the expected value, and returns what was there', async () => {
    const key = fresh();
    expect(await store.get(key)).toBeUndefined();
    expect(await store.swap(key, 'a', 'b', HOUR)).toBeUndefined();
    expect(await store.get(key)).toBeUndefined();
    expect(await store.swap(key, undefined, 'a', HOUR)).toBeUndefined();
    expect(await store.swap(key, undefined, 'b', HOUR)).toBe('a');
    expect(await store.swap(key, 'a', 'c', HOUR)).toBe('a');
    expect(await store.swap(key, 'a', undefined, HOUR)).toBe('c');
    expect(await store.swap(key, 'c', undefined, HOUR)).toBe('c');
    expect(await store.get(key)).toBeUndefined();
  });

  test('lets one of many racing writers win', async () => {
    const key = fresh();
    const found = await Promise.all(
      Array.from({ length: 50 }, async (_, n) => store.swap(key, undefined, `${n}`, HOUR)),
    );
    const winner = `${found.indexOf(undefined)}`;
    expect(found.filter((value) => value === winner)).toHaveLength(49);
    expect(await store.get(key)).toBe(winner);
  });

  test('treats an expired value as none', async () => {
    const prefix = fresh();
    await store.swap(`${prefix}short`, undefined, 'short', 20);
    await store.swap(`${prefix}long`, undefined, 'long', Infinity);
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect(await store.get(`${prefix}short`)).toBeUndefined();
    expect(await store.list(prefix)).toEqual(['long']);
    expect(await store.swap(`${prefix}short`, undefined, 'again', HOUR)).toBeUndefined();
    expect(await store.get(`${prefix}short`)).toBe('again');
  });

  test('lists by a literal prefix', async () => {
    const kind = fresh();
    const names = ['a%', 'a_', 'ab', 'A', 'a😀', 'b', ...Array.from({ length: 30 }, (_, n) => `n${n}`)];
    for (const name of names) await store.swap(kind + name, undefined, name, HOUR);
    expect((await store.list(kind)).sort()).toEqual(names.sort());
    expect((await store.list(`${kind}a`)).sort()).toEqual(['a%', 'a_', 'ab', 'a😀']);
    expect(await store.list(`${kind}a%`)).toEqual(['a%']);
  });

  test.each([
    ['an empty value', ''],
    ['a byte-order mark and a NUL', '\ufeffa\0b'],
    ['5 MB with characters across the seams', `x${'😀é'.repeat(850_000)}`],
  ])('keeps %s', async (_, value) => {
    const key = fresh();
    await store.swap(key, undefined, value, HOUR);
    expect((await store.get(key)) === value).toBe(true);
    expect((await store.list(key)).map((listed) => listed === value)).toEqual([true]);
    await store.swap(key, value, 'small', HOUR);
    expect(await store.get(key)).toBe('small');
  });
}
