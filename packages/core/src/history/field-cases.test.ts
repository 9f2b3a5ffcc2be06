import * as formats from 'toolward/formats';
import { describe, expect, test } from 'vitest';
import { parseLines } from '../testing/json-lines.ts';
import { complaint } from './testing/accept.ts';
import lines from './testing/field-cases.jsonl?raw';
import { codes, sendable } from './testing/fix.ts';

// Histories in the shape of public bug reports. The verdicts are model-labelled.
const cases = parseLines(lines);
const byName = { ...formats };

describe('a valid history is left alone', () => {
  test.each(cases.filter(({ valid }) => valid))('$id', ({ format, messages, rules }) => {
    expect(codes(byName[format], messages, rules)).toEqual([]);
    expect(sendable(byName[format], messages, rules)).toEqual(messages);
  });
});

describe('a broken history is found out and mended', () => {
  test.each(cases.filter(({ valid }) => !valid))('$id', ({ format, messages, rules, keep }) => {
    expect(complaint(format, messages, rules)).toBeDefined();
    expect(codes(byName[format], messages, rules)).not.toEqual([]);
    const fixed = sendable(byName[format], messages, rules);
    expect(complaint(format, fixed, rules)).toBeUndefined();
    for (const text of keep) expect(JSON.stringify(fixed)).toContain(text);
    expect(sendable(byName[format], fixed, rules)).toEqual(fixed);
  });
});
