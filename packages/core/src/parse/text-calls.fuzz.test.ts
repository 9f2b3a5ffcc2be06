import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../base/limits.ts';
import { fuzzRuns } from '../testing/fuzz.ts';
import { WRITTEN } from './testing/families.ts';
import field from './testing/field-cases.json' with { type: 'json' };
import { damaged, soup, VALUE_PIECES } from './testing/noise.ts';
import { readTextCalls } from './text-calls.ts';

const context = { limits: DEFAULT_LIMITS, findTool: (name) => field.tools.find((tool) => tool.name === name) };
const replies = [...Object.values(WRITTEN), ...field.cases.map(({ text }) => text)];
const pieces = [...VALUE_PIECES, 'find_books', ...new Set(replies.join('').match(/<[^<>]+>|\[[A-Z_/]+\]/g))];
const whole = (calls) => calls.filter((call) => !call.cutOff && !call.error).map(({ name, args }) => ({ name, args }));

test('any text is read, and caution finds no call that is not found without it', { timeout: 0 }, () => {
  const texts = fc.oneof(soup(pieces), damaged(fc.constantFrom(...replies), pieces));
  const property = fc.property(texts, (reply) => {
    const { calls, text } = readTextCalls(reply, context);
    expect(text.length).toBeLessThanOrEqual(reply.length);
    for (const call of whole(readTextCalls(reply, context, { cautious: true }).calls)) {
      expect(whole(calls)).toContainEqual(call);
    }
  });
  return fc.assert(property, { seed: 1, numRuns: fuzzRuns(5000) });
});

test('a string comes through whatever it quotes, and no cut gives another call', { timeout: 0 }, () => {
  const writers = fc.constantFrom(
    (value) => `<tool_call>\n{"name": "post_note", "arguments": {"text": ${value}}}\n</tool_call>`,
    (value) => `{"arguments": {"text": ${value}}, "name": "post_note"}`,
    (value) => `[TOOL_CALLS]post_note[ARGS]{"text": ${value}}`,
    (value) => `[post_note(text=${value})]`,
  );
  const property = fc.property(writers, soup([...pieces, ...replies]), fc.nat(), (write, text, cut) => {
    const reply = write(JSON.stringify(text));
    const wanted = [{ name: 'post_note', args: { text } }];
    expect(whole(readTextCalls(reply, context).calls)).toEqual(wanted);
    expect([[], wanted]).toContainEqual(whole(readTextCalls(reply.slice(0, cut % reply.length), context).calls));
  });
  return fc.assert(property, { seed: 1, numRuns: fuzzRuns(2000) });
});
