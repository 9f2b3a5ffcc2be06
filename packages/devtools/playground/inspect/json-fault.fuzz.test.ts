import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzRuns } from '../../../core/src/testing/fuzz.ts';
import { findJsonFault } from './json-fault.ts';

function isJson(text: string) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

it('finds a fault in exactly the texts that JSON.parse refuses', async () => {
  const piece = fc.constantFrom('', ...'{}[],:"\\ \n0-.eu'.split(''), 'null');
  const edited = fc.tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), piece).map(([text, place, removed, added]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + added + text.slice(at + removed);
  });
  await fc.assert(
    fc.property(edited, (text) => {
      expect(findJsonFault(text) === undefined).toBe(isJson(text));
    }),
    { seed: 6, numRuns: fuzzRuns(3000) },
  );
});

it('needs no stack for deep nesting or a long string', () => {
  expect(findJsonFault('['.repeat(1e6))).toMatchObject({ line: 1, column: 1e6 + 1 });
  expect(findJsonFault(`"${'\\n'.repeat(1e6)}"`)).toBeUndefined();
});
