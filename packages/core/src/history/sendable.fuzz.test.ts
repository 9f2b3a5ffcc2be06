import * as formats from 'toolward/formats';
import { describe, expect, test } from 'vitest';
import { fuzzRuns } from '../testing/fuzz.ts';
import { complaint } from './testing/accept.ts';
import { breakHistory } from './testing/break.ts';
import { codes, sendable } from './testing/fix.ts';
import { createRandom, FORMAT_NAMES, marksIn, validHistory, writeStep, writeUser } from './testing/generate.ts';

const RUNS = fuzzRuns(200);
const byName = { ...formats };
const settings = [
  ...FORMAT_NAMES.flatMap((name) => [
    [name, {}],
    [name, { strict: true }],
  ]),
  ['gemini', { thoughtSignatures: true }],
  ['openaiResponses', { store: false }],
  ['openaiResponses', { chained: true }],
];

describe.each(settings)('%s with %j', (name, rules) => {
  const format = byName[name];

  test('valid histories keep every message', () => {
    for (let seed = 0; seed < RUNS / 4; seed++) {
      const messages = validHistory(name, createRandom(seed));
      expect(complaint(name, messages, rules), `seed ${seed}`).toBeUndefined();
      const fixed = sendable(format, messages, rules);
      expect(fixed.map((message, n) => message === messages[n])).toEqual(messages.map(() => true));
    }
  });

  test('broken histories become acceptable for good, with nothing lost', () => {
    let refused = 0;
    for (let seed = 0; seed < RUNS; seed++) {
      const random = createRandom(seed);
      const broken = breakHistory(validHistory(name, random), random);
      if (complaint(name, broken, rules)) {
        refused++;
        expect(codes(format, broken, rules), `seed ${seed}`).not.toEqual([]);
      }
      const fixed = sendable(format, broken, rules);
      expect(complaint(name, fixed, rules), `seed ${seed}`).toBeUndefined();
      expect(sendable(format, structuredClone(broken), rules), `seed ${seed}`).toEqual(fixed);
      expect(sendable(format, fixed, rules), `seed ${seed}`).toEqual(fixed);
      const kept = marksIn(fixed);
      // Responses refuses reasoning that led to nothing, so there it may go.
      const mayGo = (mark) => name === 'openaiResponses' && mark.startsWith('sig');
      expect(
        [...marksIn(broken)].filter((mark) => !kept.has(mark) && !mayGo(mark)),
        `seed ${seed}`,
      ).toEqual([]);
    }
    expect(refused).toBeGreaterThan(RUNS / 4);
  });

  test('later turns do not change how earlier ones are fixed', () => {
    for (let seed = 0; seed < RUNS; seed++) {
      const random = createRandom(seed);
      const answer = writeStep(name, { text: 'Done.' });
      const earlier = [...breakHistory(validHistory(name, random), random), ...answer, writeUser(name, 'Next.')];
      const later = [...writeStep(name, { key: 'later', text: 'Yes?' }), ...validHistory(name, random, 1000)];
      const calls = [{ id: 'a bad id', name: 'late', args: {} }];
      const unanswered = writeStep(name, { key: 'last', calls }).slice(0, 1);
      const fixed = sendable(format, earlier, rules);
      expect(
        sendable(format, [...earlier, ...later, ...unanswered], rules).slice(0, fixed.length),
        `seed ${seed}`,
      ).toEqual(fixed);
    }
  });
});

const speaksOutOfRole = ({ role, tool_calls, content }) =>
  tool_calls ? role !== 'assistant' : role === 'system' && Array.isArray(content);

test.each(['openai', 'anthropic'])('with no format, sendable mode mends all pairing in the %s shape', (name) => {
  for (let seed = 0; seed < RUNS; seed++) {
    const random = createRandom(seed);
    const valid = validHistory(name, random);
    expect(sendable(undefined, valid), `seed ${seed}`).toEqual(valid);
    const broken = breakHistory(valid, random);
    // Who may speak is a provider's rule, and no part of pairing.
    if (broken.some(speaksOutOfRole)) continue;
    const fixed = sendable(undefined, broken);
    const left = codes(byName[name], fixed).filter((code) => /^tool_|duplicate/.test(code));
    expect([...left, ...codes(undefined, fixed)], `seed ${seed}`).toEqual([]);
    expect([...marksIn(fixed)], `seed ${seed}`).toEqual(expect.arrayContaining([...marksIn(broken)]));
  }
});
