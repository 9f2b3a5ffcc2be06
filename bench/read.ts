import assert from 'node:assert/strict';
import { jsonrepair } from 'jsonrepair';
// The reader has no public entry of its own, and this compares reading alone.
import { readValue } from '../packages/core/src/parse/value.ts';
import { compare } from './measure.ts';

const MB = 2 ** 20;
// No trailing commas: jsonrepair takes quadratic time over many of them, which would flatter the ratio.
const row = `{query: 'tide tables for the north pier', 'limit': 25, "in_stock": True, tags: ['sea', 'maps', 'charts'], "note": None, "sort": "newest", "page": 12}`;
const file = (line: string): string => `{"path": "tides.txt", "body": "${line.repeat(MB / line.length)}"}`;

const inputs = {
  'one sloppy object': row,
  'a list of sloppy objects': `{rows: [${Array.from({ length: MB / row.length }, () => row).join(',')}]}`,
  'a file with raw line breaks': file('High water at the north pier is at 6:40, and low water at 12:55.\n'),
  'the same with escaped quotes': file('High water at the \\"north pier\\" is at 6:40, and low water at 12:55.\n'),
};

for (const [title, text] of Object.entries(inputs)) {
  const valid = jsonrepair(text);
  assert.deepEqual(readValue(text), { ok: true, mended: true, value: JSON.parse(valid) });
  await compare(`Reading ${title}, ${text.length} bytes`, {
    toolward: () => readValue(text),
    'jsonrepair + JSON.parse': () => JSON.parse(jsonrepair(text)),
    'JSON.parse of the mended text': () => JSON.parse(valid),
  });
}
