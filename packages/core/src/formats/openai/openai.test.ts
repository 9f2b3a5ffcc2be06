import { deepseek, mistral, openai } from 'toolward/formats';
import { describe, expect, test } from 'vitest';
import { outcomes, streamOf, toolboxFor } from '../testing/toolbox.ts';

const toolbox = toolboxFor(openai);
const chunk = (delta, finish_reason = null, index = 0) => ({ choices: [{ index, delta, finish_reason }] });
const piece = (index, id, name, args) => chunk({ tool_calls: [{ index, id, function: { name, arguments: args } }] });
const _ = undefined;
const done = chunk({}, 'tool_calls');
const [A, B] = ['{"a":1}', '{"b":2}'];
const [a, b, none] = [
  ['any', { a: 1 }],
  ['any', { b: 2 }],
  ['any', {}],
];

describe('faulty deltas', () => {
  test.each([
    [
      'interleaved',
      [
        [0, 'x', 'any', ''],
        [1, 'y', 'any', ''],
        [1, _, _, '{"b"'],
        [0, _, _, A],
        [1, _, _, ':2}'],
      ],
      [a, b],
    ],
    [
      'interleaved by id at index 0',
      [
        [0, 'x', 'any', '{"a"'],
        [0, 'y', 'any', ''],
        [0, 'x', _, ':1}'],
        [0, 'y', _, B],
      ],
      [a, b],
    ],
    [
      'interleaved by id, no index',
      [
        [_, 'x', 'any', ''],
        [_, 'y', 'any', ''],
        [_, 'x', _, A],
        [_, 'y', _, B],
      ],
      [a, b],
    ],
    [
      'index 0 and no ids',
      [
        [0, _, 'any', A],
        [0, _, 'any', B],
      ],
      [a, b],
    ],
    [
      'index 0, no ids, name first',
      [
        [0, '', 'any', ''],
        [0, '', _, A],
        [0, '', 'any', ''],
        [0, '', _, B],
      ],
      [a, b],
    ],
    [
      'index 0, one id, two tools',
      [
        [0, 'x', 'any', A],
        [0, 'x', 'snap', '{}'],
      ],
      [a, ['snap', {}]],
    ],
    [
      'equal calls, no index or id',
      [
        [_, _, 'any', A],
        [_, _, 'any', A],
      ],
      [a, a],
    ],
    [
      'equal calls, index 0, two ids',
      [
        [0, 'x', 'any', A],
        [0, 'y', 'any', A],
      ],
      [a, a],
    ],
    [
      'an index for every chunk',
      [
        [0, 'x', 'any', ''],
        [1, _, _, '{"a"'],
        [2, _, _, ':1}'],
      ],
      [a],
    ],
    [
      'only the head at index 0',
      [
        [0, 'x', 'any', A],
        [0, 'y', 'any', ''],
        [1, _, _, '{"b"'],
        [1, _, _, ':2}'],
      ],
      [a, b],
    ],
    [
      'a negative index',
      [
        [-1, 'x', 'any', '{"a"'],
        [-1, _, _, ':1}'],
      ],
      [a],
    ],
    [
      'an id for every chunk',
      [
        [0, 'x', 'any', '{"a"'],
        [0, 'y', 'any', ':1'],
        [0, 'z', 'any', '}'],
      ],
      [a],
    ],
    [
      'the name after the arguments',
      [
        [0, 'x', _, A],
        [0, _, 'any', _],
      ],
      [a],
    ],
    [
      'a name that grows',
      [
        [0, 'x', 'an', ''],
        [0, _, 'any', A],
      ],
      [a],
    ],
    [
      'arguments sent again',
      [
        [0, 'x', 'any', '{"a"'],
        [0, _, _, ':1}'],
        [0, _, _, A],
      ],
      [a],
    ],
    [
      'arguments sent again, respaced',
      [
        [0, 'x', 'any', A],
        [0, _, _, '{"a": 1}'],
      ],
      [a],
    ],
    [
      'the call sent again',
      [
        [0, 'x', 'any', A],
        [0, 'x', 'any', '{"a": 1}'],
        [0, 'x', 'any', A],
      ],
      [a],
    ],
    [
      'the call sent again in pieces',
      [
        [0, 'x', 'any', A],
        [0, 'x', 'any', '{"a'],
        [0, _, _, '":1}'],
      ],
      [a],
    ],
    [
      'the call sent again at a new index',
      [
        [0, 'x', 'any', A],
        [1, 'x', 'any', A],
      ],
      [a],
    ],
    [
      'a placeholder, then pieces',
      [
        [0, 'x', 'any', '{}'],
        [0, _, _, '{'],
        [0, _, _, '"a":1}'],
      ],
      [a],
    ],
    [
      'a placeholder, then the call',
      [
        [0, 'x', 'any', '{}'],
        [0, 'x', 'any', A],
      ],
      [a],
    ],
    [
      'a placeholder last',
      [
        [0, 'x', 'any', A],
        [0, _, _, '{}'],
      ],
      [a],
    ],
    [
      'a call without arguments first',
      [
        [0, 'x', 'any', ''],
        [1, 'y', 'any', B],
      ],
      [none, b],
    ],
    ['an object for arguments', [[0, 'x', 'any', { a: 1 }]], [a]],
    [
      'an empty entry',
      [
        [0, 'x', 'any', A],
        [1, _, '', ''],
      ],
      [a],
    ],
    [
      'a nested object that looks like a resend',
      [
        [0, 'x', 'any', '{"a":'],
        [0, _, _, A],
        [0, _, _, '}'],
      ],
      [['any', { a: { a: 1 } }]],
    ],
  ])('%s', async (_name, deltas, expected) => {
    const chunks = [...deltas.map((delta) => piece(...delta)), done];
    expect(outcomes(await toolbox.check(streamOf(chunks)))).toEqual(expected);
  });

  test.each([
    ['no finish reason', [piece(0, 'x', 'any', A)], [a]],
    ['the limit right after a call', [piece(0, 'x', 'any', A), chunk({}, 'length')], [a]],
    ['an early reason', [piece(0, 'x', 'any', '{"a"'), done, piece(0, _, _, ':1}')], [a]],
    ['an early reason, then a drop', [done, piece(0, 'x', 'any', '')], ['CUT_OFF']],
    ['a content filter', [piece(0, 'x', 'any', ''), chunk({}, 'content_filter')], ['CUT_OFF']],
    ['a drop in what looks like a resend', [piece(0, 'x', 'any', '{"a":'), piece(0, _, _, A)], ['CUT_OFF']],
    ['a drop after two heads', [piece(0, 'x', 'any', ''), piece(1, 'y', 'any', '')], ['CUT_OFF', 'CUT_OFF']],
    [
      'a second choice',
      [piece(0, 'x', 'any', A), chunk(piece(0, 'y', 'any', B).choices[0].delta, 'length', 1), done],
      [a],
    ],
    [
      'function_call',
      [chunk({ function_call: { name: 'any' } }), chunk({ function_call: { arguments: A } }), done],
      [a],
    ],
  ])('%s', async (_name, chunks, expected) => {
    expect(outcomes(await toolbox.check(streamOf(chunks)))).toEqual(expected);
  });
});

const call = { id: 'abcdefghi', type: 'function', function: { name: 'any', arguments: A } };

test('reasoning and signatures survive a stream', async () => {
  const extra_content = { google: { thought_signature: 'sig' } };
  const detail = { type: 'reasoning.text', index: 0 };
  const { messages } = await toolbox.run(
    streamOf([
      chunk({ reasoning_content: 'Let ', reasoning_details: [{ ...detail, text: 'Let ' }] }),
      chunk({ reasoning_content: 'me', reasoning_details: [{ ...detail, text: 'me', signature: 's' }] }),
      chunk({ tool_calls: [{ ...call, index: 0, extra_content }] }, 'tool_calls'),
    ]),
  );
  expect(messages[0]).toEqual({
    role: 'assistant',
    content: null,
    reasoning_content: 'Let me',
    reasoning_details: [{ ...detail, text: 'Let me', signature: 's' }],
    tool_calls: [{ ...call, extra_content }],
  });
});

test.each([
  ['function_call', { function_call: call.function }],
  ['object arguments, no id or type', { tool_calls: [{ function: { name: 'any', arguments: { a: 1 } } }] }],
  ['fields of a response', { annotations: [], parsed: {}, refusal: null, tool_calls: [{ ...call, index: 0 }] }],
])('a message with %s is written as a plain one', async (_name, fields) => {
  const { messages, calls } = await toolbox.run({ role: 'assistant', ...fields });
  expect(messages).toStrictEqual([
    { role: 'assistant', content: null, tool_calls: [{ ...call, id: calls[0].id }] },
    { role: 'tool', tool_call_id: calls[0].id, content: 'ran' },
  ]);
});

test('an empty list of calls is left out, and so is an empty turn', async () => {
  const write = async (content) => (await toolbox.run({ role: 'assistant', content, tool_calls: [] })).messages;
  expect(await write('Hi')).toStrictEqual([{ role: 'assistant', content: 'Hi' }]);
  expect(await write(null)).toEqual([]);
});

test("a stream of Mistral's SDK is answered in camel case, with an id that Mistral takes", async () => {
  const thinking = { type: 'thinking', thinking: [{ type: 'text', text: 'Hm' }] };
  const deltas = [
    { content: [thinking] },
    { content: 'On ' },
    { content: 'it', toolCalls: [{ ...call, id: 'null', index: 0 }] },
  ];
  const events = deltas.map((delta) => ({ data: { choices: [{ index: 0, delta, finishReason: null }] } }));
  const { messages, calls } = await toolboxFor(mistral).run(streamOf(events));
  const { id } = calls[0];
  expect(id).toMatch(/^[a-z\d]{9}$/i);
  expect(messages).toEqual([
    { role: 'assistant', content: [thinking, { type: 'text', text: 'On it' }], toolCalls: [{ ...call, id }] },
    { role: 'tool', toolCallId: id, content: 'ran' },
  ]);
});

test.each(['Because', undefined])('DeepSeek gets reasoning_content back (%s)', async (reasoning_content) => {
  const { messages } = await toolboxFor(deepseek).run({ role: 'assistant', reasoning_content, tool_calls: [call] });
  expect(messages[0].reasoning_content).toBe(reasoning_content ?? '');
});
