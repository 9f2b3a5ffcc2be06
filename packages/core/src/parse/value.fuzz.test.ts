import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzRuns } from '../testing/fuzz.ts';
import { damaged, soup, VALUE_PIECES } from './testing/noise.ts';
import { readValue } from './value.ts';

const strings = soup(VALUE_PIECES);
const leaves = fc.oneof(strings, fc.jsonValue({ maxDepth: 2 }));
const objects = fc.dictionary(strings, fc.oneof(leaves, fc.array(leaves, { maxLength: 3 })), { maxKeys: 3 });
const json = fc.tuple(objects, fc.nat(2)).map(([value, indent]) => JSON.stringify(value, null, indent));
const check = (texts, runs, holds) => fc.assert(fc.property(texts, holds), { seed: 1, numRuns: fuzzRuns(runs) });

/** As `JSON.parse` would give it: with doubles for long integers. */
const rounded = (value) => JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? Number(item) : item));

function strictly(text) {
  try {
    return rounded(JSON.parse(text));
  } catch {
    return undefined;
  }
}

test('valid JSON is read as it is', { timeout: 0 }, async () => {
  await check(json, 1000, (text) => {
    const { value, mended } = readValue(text);
    expect([rounded(value), mended]).toEqual([strictly(text), false]);
  });
});

test('every proper prefix of valid arguments is cut off', { timeout: 0 }, async () => {
  await check(json, 200, (text) => {
    for (let length = 1; length < text.length; length++) {
      if (readValue(text.slice(0, length)).reason !== 'cut-off') throw new Error(text.slice(0, length));
    }
  });
});

test('any text is read or refused, and is unmended exactly when it is JSON', { timeout: 0 }, async () => {
  await check(fc.oneof(strings, damaged(json, VALUE_PIECES)), 5000, (text) => {
    const read = readValue(text);
    if (read.ok) expect(read.mended ? undefined : rounded(read.value)).toBe(strictly(text));
    else if (strictly(text)) expect(read.message).toMatch(/two values|finite/);
  });
});
