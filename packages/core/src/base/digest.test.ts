import { expect, test } from 'vitest';
import { digest, sha256 } from './digest.ts';

test('sha256 agrees with Web Crypto at every length around the block edges', async () => {
  for (const text of [...Array.from({ length: 200 }, (_, n) => 'x'.repeat(n)), 'naïve 🌿'.repeat(5000)]) {
    const bytes = new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text)));
    expect(sha256(text)).toBe(Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''));
  }
});

test('digest ignores key order and nothing else', () => {
  expect(digest({ a: 1, b: { c: 2, d: 3 } })).toBe(digest({ b: { d: 3, c: 2 }, a: 1 }));
  expect(digest([1, 2])).not.toBe(digest([2, 1]));
  expect(digest('a', 'bc')).not.toBe(digest('ab', 'c'));
  expect(digest(JSON.parse('{"__proto__":1}'))).not.toBe(digest({}));
});
