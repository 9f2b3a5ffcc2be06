import { gemini } from 'toolward/formats';
import { expect, test } from 'vitest';
import { codes, sendable, UNKNOWN } from '../../history/testing/fix.ts';

const user = (...parts) => ({ role: 'user', parts });
const model = (...parts) => ({ role: 'model', parts });
const ask = user({ text: 'Go.' });
const call = (name, id) => ({ functionCall: { id, name } });
const response = (name, id, response = { output: 'ok' }) => ({ functionResponse: { id, name, response } });

test('gaps are filled in call order, matching by id and by name', () => {
  const fixed = sendable(gemini, [
    ask,
    model(call('f', '1'), call('f', '2'), call('g', '3')),
    user(response('g'), response('f', '2')),
  ]);
  expect(fixed[2]).toEqual(user(response('f', '1', { error: UNKNOWN }), response('f', '2'), response('g')));
});

test('a response without a name gets the one that is left', () => {
  const fixed = sendable(gemini, [ask, model(call('f'), call('g')), user(response(''), response('f'))]);
  expect(fixed[2]).toEqual(user(response('g'), response('f')));
});

test('names are compared only when strict', () => {
  const messages = [ask, model(call('f')), user(response('g'))];
  expect(codes(gemini, messages)).toEqual([]);
  expect(codes(gemini, messages, { strict: true })).toEqual(['tool_call_without_result', 'tool_result_without_call']);
});

test('snake case is read and kept', () => {
  const messages = [
    ask,
    model({ function_call: { name: 'f' } }),
    user({ function_response: { name: 'f', response: 7 } }),
  ];
  expect(sendable(gemini, messages)[2]).toEqual(user({ function_response: { name: 'f', response: { output: 7 } } }));
});

test('roles are mapped, and parts without data dropped unless signed', () => {
  const signed = { thoughtSignature: 'c2ln' };
  const messages = [{ ...ask, role: 'system' }, { role: 'assistant', parts: [{}, signed] }, user({}), ask];
  expect(sendable(gemini, messages)).toEqual([ask, model(signed), ask]);
});

test('only the first call of each step since the user spoke needs a signature', () => {
  const step = [model(call('f'), call('g')), user(response('f'), response('g'))];
  const signed = model({ ...call('f'), thoughtSignature: 'skip_thought_signature_validator' }, call('g'));
  expect(sendable(gemini, [ask, ...step, ask, ...step], { thoughtSignatures: true })).toEqual([
    ask,
    ...step,
    ask,
    signed,
    step[1],
  ]);
});

test('when strict, a call joins the model content before it', () => {
  const fixed = sendable(gemini, [ask, model({ text: 'Hm.' }), model(call('f')), user(response('f'))], {
    strict: true,
  });
  expect(fixed).toEqual([ask, model({ text: 'Hm.' }, call('f')), user(response('f'))]);
});
