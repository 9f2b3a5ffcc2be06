import { deepseek, mistral, openai } from 'toolward/formats';
import { describe, expect, test } from 'vitest';
import { assistant, codes, sendable, UNKNOWN, user } from '../../history/testing/fix.ts';

const ask = user('Go.');
const call = (id, body = { name: 'f', arguments: '{}' }) => ({ id, type: 'function', function: body });
const calling = (...tool_calls) => ({ role: 'assistant', content: null, tool_calls });
const result = (id, content = 'ok') => ({ role: 'tool', tool_call_id: id, content });

describe('openai', () => {
  test('accepts custom calls, refusals, audio and the legacy function messages', () => {
    const messages = [
      user([{ type: 'input_audio', input_audio: {} }]),
      calling({ id: 'a', type: 'custom', custom: { name: 'sql', input: 'select 1' } }),
      result('a'),
      { role: 'assistant', content: null, refusal: 'No.' },
      { role: 'assistant', audio: { id: 'audio_1' } },
      { role: 'assistant', function_call: { name: 'f', arguments: '{}' } },
      { role: 'function', name: 'f', content: null },
    ];
    expect(codes(openai, messages)).toEqual([]);
  });

  test('mends names, arguments and content', () => {
    const messages = [calling(call('a', { name: '', arguments: { n: 1 } })), result('a', { n: 2 }), calling()];
    expect(sendable(openai, messages)).toStrictEqual([
      calling(call('a', { name: 'unknown', arguments: '{"n":1}' })),
      result('a', '{"n":2}'),
      assistant(''),
    ]);
  });

  test('a call stored twice may share its result, unless strict', () => {
    const messages = [calling(call('a'), call('a')), result('a')];
    expect(codes(openai, messages)).toEqual([]);
    expect(sendable(openai, messages, { strict: true })).toEqual([calling(call('a')), result('a')]);
  });
});

describe('mistral', () => {
  test("mends the camel case of Mistral's SDK in camel case", () => {
    const messages = [ask, { role: 'assistant', toolCalls: [call('call_1'), call('abcdefghi')] }, result('call_1')];
    expect(sendable(mistral, messages)).toEqual([
      ask,
      { role: 'assistant', toolCalls: [call('fix000001'), call('abcdefghi')] },
      { role: 'tool', toolCallId: 'fix000001', content: 'ok' },
      { role: 'tool', toolCallId: 'abcdefghi', content: UNKNOWN },
    ]);
    expect(codes(openai, messages)).toEqual(['wrong_format']);
  });

  test('only a prefix may end the history for the assistant', () => {
    expect(codes(mistral, [ask, { ...assistant('One'), prefix: true }])).toEqual([]);
    expect(sendable(mistral, [ask, assistant('One')]).at(-1)).toEqual(user('Continue.'));
  });

  test('an empty assistant turn is dropped', () => {
    expect(sendable(mistral, [ask, assistant(null), ask])).toEqual([ask, ask]);
  });
});

test('deepseek gets reasoning_content on turns with calls alone', () => {
  const fixed = sendable(deepseek, [assistant('Hi.'), calling(call('a')), result('a')]);
  expect(fixed.map((message) => message.reasoning_content)).toEqual([undefined, '', undefined]);
});
