import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { changedIn, markChanges } from './diff.ts';

test('only what a repair changed is marked', () => {
  const pieces = markChanges('{ "sort": "Rating", "n": 5, }', '{"sort":"rating","n":5}');
  expect(pieces.filter(({ changed }) => changed).map(({ text }) => text)).toEqual(['Rating', ',']);
});

test('the pieces always make up the raw text', async () => {
  const text = fc.string({ unit: 'binary' });
  const joined = (raw: string, other: string) => markChanges(raw, other).reduce((all, piece) => all + piece.text, '');
  await fc.assert(
    fc.property(text, text, (raw, other) => joined(raw, other) === raw),
    { seed: 1 },
  );
});

test('a moved item is the one that changed', () => {
  expect(changedIn(['a', 'b', 'c', 'd'], ['b', 'c', 'a', 'd'])).toEqual([true, false, false, false]);
});
