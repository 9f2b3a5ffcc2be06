import assert from 'node:assert/strict';
import { jsonrepair } from 'jsonrepair';
// The reader has no public entry of its own, and this compares reading alone.
import { readValue } from '../packages/core/src/parse/value.ts';
import { compare } from './measure.ts';

const small = `{query: 'tide tables for the north pier', 'limit': 25, "in_stock": True, tags: ['sea', 'maps', 'charts',], // asked
 "note": None, "sort": "newest",}`;
const large = `{rows: [${Array.from({ length: Math.ceil(2 ** 20 / small.length) }, () => small).join(',')}]}`;

for (const text of [small, large]) {
  assert.deepEqual(readValue(text), { ok: true, mended: true, value: JSON.parse(jsonrepair(text)) });
  await compare(`Reading ${text.length} bytes of broken JSON`, {
    toolward: () => readValue(text),
    'jsonrepair + JSON.parse': () => JSON.parse(jsonrepair(text)),
  });
}
