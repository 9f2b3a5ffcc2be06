import { gemini } from 'toolward/formats';
import { expect, test } from 'vitest';
import { candidate } from '../testing/replies.ts';
import { outcomes, streamOf, toolboxFor } from '../testing/toolbox.ts';

const toolbox = toolboxFor(gemini);
const run = (...parts) => toolbox.run(streamOf(parts.map((part) => candidate([part]))));
const head = { functionCall: { name: 'any', willContinue: true }, thoughtSignature: 'sig' };
const partial = (jsonPath, value) => ({ functionCall: { partialArgs: [{ jsonPath, ...value }], willContinue: true } });
const tail = { functionCall: {} };

test('a result has an id only if its call had one, and the same spelling', async () => {
  const parts = [{ functionCall: { name: 'any', args: {} } }, { function_call: { id: 'x', name: 'find', args: {} } }];
  const { messages } = await toolbox.run({ role: 'model', parts });
  expect(messages[0]).toStrictEqual({ role: 'model', parts });
  expect(messages[1].parts).toStrictEqual([
    { functionResponse: { name: 'any', response: { output: 'ran' } } },
    { function_response: { id: 'x', name: 'find', response: { error: expect.stringContaining('INVALID_ARGS') } } },
  ]);
});

test('text is joined, but not across thoughts or signatures', async () => {
  const signed = { text: '', thoughtSignature: 'sig' };
  const { messages } = await run(
    { text: 'H', thought: true },
    { text: 'm', thought: true },
    { text: 'H' },
    { text: 'i' },
    signed,
  );
  expect(messages[0].parts).toEqual([{ text: 'Hm', thought: true }, { text: 'Hi' }, signed]);
});

test('partialArgs build the arguments', async () => {
  const { messages } = await run(
    head,
    partial('$.to[0].name', { stringValue: 'A', willContinue: true }),
    partial('$.to[0].name', { stringValue: 'da' }),
    partial("$['a.b']", { numberValue: 0 }),
    partial('$.to[1]', { boolValue: false }),
    partial('$.cc', { nullValue: 'NULL_VALUE' }),
    tail,
  );
  const args = { to: [{ name: 'Ada' }, false], 'a.b': 0, cc: null };
  expect(messages[0].parts).toEqual([{ functionCall: { name: 'any', args }, thoughtSignature: 'sig' }]);
});

test.each([
  ['never end', [partial('$.a', { numberValue: 1 })]],
  ['skip an index', [partial('$.a[4000000000]', { numberValue: 1 }), tail]],
  ['have a path that cannot be read', [partial('$.a[*]', { numberValue: 1 }), tail]],
])('partialArgs that %s are refused', async (_name, parts) => {
  expect(outcomes((await run(head, ...parts)).calls)).toEqual(['CUT_OFF']);
});

test('a path through __proto__ stays data', async () => {
  await run(head, partial('$.__proto__.admin', { boolValue: true }), tail);
  expect({}.admin).toBeUndefined();
});

test('a call that the API withheld as malformed is answered', async () => {
  const finishMessage = 'Malformed function call: print(default_api.find(query=';
  const { calls, messages } = await toolbox.run({
    candidates: [{ finishReason: 'MALFORMED_FUNCTION_CALL', finishMessage }],
  });
  expect(calls).toMatchObject([{ name: 'find', error: { code: 'INVALID_JSON', retriable: true } }]);
  expect(messages).toMatchObject([
    { parts: [{ functionCall: { name: 'find' }, thoughtSignature: 'skip_thought_signature_validator' }] },
    { parts: [{ functionResponse: { name: 'find' } }] },
  ]);
});

test('a blocked prompt gives an empty turn', async () => {
  expect((await toolbox.run({ promptFeedback: { blockReason: 'SAFETY' } })).messages).toEqual([]);
});
