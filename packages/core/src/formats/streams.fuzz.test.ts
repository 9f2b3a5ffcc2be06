import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../base/limits.ts';
import { fuzzRuns } from '../testing/fuzz.ts';
import { chat } from './testing/replies.ts';
import { FORMATS } from './testing/toolbox.ts';

const context = { findTool: () => undefined, limits: DEFAULT_LIMITS };
const settings = { seed: 4, numRuns: fuzzRuns(300) };

function read(format, chunks) {
  const assembler = format.assemble();
  for (const chunk of chunks) assembler.push(chunk);
  return format.read(assembler.end(), context);
}

/** `value` with its nth nested member replaced. */
function replaceAt(value, counter, junk) {
  if (counter.left-- === 0) return junk;
  if (typeof value !== 'object' || !value) return value;
  const entries = Object.entries(value).map(([key, member]) => [key, replaceAt(member, counter, junk)]);
  return Array.isArray(value) ? entries.map(([, member]) => member) : Object.fromEntries(entries);
}

describe.each(FORMATS)('$name', ({ format, provider }) => {
  const chunks = provider.stream('Looking now.', [
    { id: 'a', name: 'find', args: '{"query":"tides"}' },
    { id: 'b', name: 'any', args: '{}' },
  ]);

  test('shuffled and mangled chunks are read and written without a throw', async () => {
    const mangled = fc
      .tuple(fc.constantFrom(...chunks), fc.nat(20), fc.jsonValue({ maxDepth: 2 }))
      .map(([chunk, left, junk]) => replaceAt(chunk, { left }, junk));
    const property = fc.property(fc.array(mangled, { maxLength: 30, size: 'max' }), (junk) => {
      const reading = read(format, [chunks[0], ...junk]);
      const turn = reading.write(reading.calls.map((_, at) => ({ id: `written${at}`, name: 'any', args: {} })));
      expect(JSON.stringify(turn).match(/"any"/g)?.length ?? 0).toBeGreaterThanOrEqual(reading.calls.length);
    });
    await fc.assert(property, settings);
  });
});

describe('Chat Completions', () => {
  const { format } = FORMATS.find(({ provider }) => provider === chat);
  // Few keys and brace-like text, so that fragments often look like resends.
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(
      fc.constantFrom('a', 'b'),
      fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(0, 100, '{}', '}{"', '\\', '{"a":'),
        tie('tree'),
        fc.array(tie('tree'), { maxLength: 2 }),
      ),
      { minKeys: 1 },
    ),
  }));
  const faults = fc.record({
    index: fc.constantFrom('right', 'zero', 'none', 'from one'),
    id: fc.constantFrom('first', 'every'),
    name: fc.constantFrom('first', 'every'),
    cumulative: fc.boolean(),
    size: fc.integer({ min: 1, max: 12 }),
  });

  test('any mix of faults and any split gives the arguments that were sent', async () => {
    const property = fc.property(fc.array(tree, { minLength: 1, maxLength: 3 }), faults, (values, fault) => {
      const texts = values.map((value) => JSON.stringify(value));
      const deltas = texts.flatMap((text, at) =>
        Array.from({ length: Math.ceil(text.length / fault.size) }, (_, n) => ({
          index: { right: at, zero: 0, 'from one': at + 1 }[fault.index],
          id: !n || fault.id === 'every' ? `c${at}` : undefined,
          function: {
            name: !n || fault.name === 'every' ? 'any' : undefined,
            arguments: text.slice(fault.cumulative ? 0 : n * fault.size, (n + 1) * fault.size),
          },
        })),
      );
      const chunks = deltas.map((delta) => ({ choices: [{ delta: { tool_calls: [delta] } }] }));
      const { calls } = read(format, [...chunks, { choices: [{ finish_reason: 'tool_calls' }] }]);
      expect(calls.map(({ args }) => args)).toEqual(texts);
    });
    await fc.assert(property, { ...settings, numRuns: fuzzRuns(2000) });
  });
});
