import Anthropic from '@anthropic-ai/sdk';
import { GoogleGenAI } from '@google/genai';
import OpenAI from 'openai';
import { describe, expect, onTestFinished, test } from 'vitest';
import { chat, generateContent, messages, responses } from '../../packages/core/src/formats/testing/replies.ts';
import * as anthropic from './anthropic.ts';
import * as gemini from './gemini.ts';
import * as openai from './openai.ts';
import * as openaiResponses from './openai-responses.ts';
import { anthropicFault, chatFault, geminiFault, responsesFault } from './testing/history-rules.ts';
import { startMock } from './testing/mock-server.ts';

const model = 'mock';
const apiKey = 'mock';
const say = (content) => ({ role: 'user', content });

const providers = [
  {
    name: 'openai',
    example: openai,
    provider: chat,
    faultOf: chatFault,
    connect: (baseURL) => new OpenAI({ baseURL, apiKey }),
    send: (client, messages) => client.chat.completions.create({ model, messages }),
    say,
    unanswered: {
      role: 'assistant',
      tool_calls: [{ id: 'old', type: 'function', function: { name: 'refund_order', arguments: '{}' } }],
    },
  },
  {
    name: 'openaiResponses',
    example: openaiResponses,
    provider: responses,
    faultOf: responsesFault,
    connect: (baseURL) => new OpenAI({ baseURL, apiKey }),
    send: (client, input) => client.responses.create({ model, input }),
    say,
    unanswered: { type: 'function_call', call_id: 'old', name: 'refund_order', arguments: '{}' },
  },
  {
    name: 'anthropic',
    example: anthropic,
    provider: messages,
    faultOf: anthropicFault,
    connect: (baseURL) => new Anthropic({ baseURL, apiKey, authToken: null }),
    send: (client, messages) => client.messages.create({ model, max_tokens: 9, messages }),
    say,
    unanswered: { role: 'assistant', content: [{ type: 'tool_use', id: 'old', name: 'refund_order', input: {} }] },
  },
  {
    name: 'gemini',
    example: gemini,
    provider: generateContent,
    faultOf: geminiFault,
    connect: (baseUrl) => new GoogleGenAI({ apiKey, vertexai: false, httpOptions: { baseUrl } }),
    send: (client, contents) => client.models.generateContent({ model, contents }),
    say: (text) => ({ role: 'user', parts: [{ text }] }),
    unanswered: { role: 'model', parts: [{ functionCall: { name: 'refund_order', args: {} } }] },
  },
];

describe.each(providers)(
  'the real $name client',
  ({ name, example, provider, faultOf, connect, send, say, unanswered }) => {
    const find = name === 'gemini' ? 'orders.find' : 'orders_find';
    // The second reply has one call to repair and one to refuse.
    const script = [
      ['Looking. ', [{ id: 'c1', name: find, args: '{"order_id":"A7"}' }]],
      [
        'Refunding. ',
        [
          { id: 'c2', name: 'refund_order', args: '{"order_id":"A7","amount":"42"}' },
          { id: 'c3', name: 'apologise', args: '{}' },
        ],
      ],
      ['It is refunded.', []],
    ];
    const histories = { new: [say('Where is A7?')], interrupted: [say('Refund A6'), unanswered, say('Where is A7?')] };

    async function start() {
      const mock = await startMock(provider, faultOf, script);
      onTestFinished(() => mock.close());
      return { mock, client: connect(mock.url) };
    }

    test('is refused an interrupted history as it stands', async () => {
      const { client } = await start();
      const refusal = { status: 400, message: expect.stringContaining('are followed by results') };
      await expect(send(client, histories.interrupted)).rejects.toMatchObject(refusal);
    });

    test.each([
      ['new', false],
      ['new', true],
      ['interrupted', false],
      ['interrupted', true],
    ])('completes a %s conversation (streamed: %s)', async (kind, streamed) => {
      const { mock, client } = await start();
      const pieces = [];
      const onText = streamed ? (text) => pieces.push(text) : undefined;
      const result = await example.converse(client, model, histories[kind], onText);

      expect(result).toMatchObject({ status: 'done', steps: 3, text: 'It is refunded.' });
      expect(result.calls).toMatchObject([
        { ok: true, name: 'orders.find' },
        { ok: true, result: 'Refunded 42 on A7' },
        { ok: false, error: { code: 'UNKNOWN_TOOL' } },
      ]);
      expect(JSON.stringify(mock.histories[2])).toMatch(/lost in transit.*Refunded 42 on A7.*UNKNOWN_TOOL/);
      expect(faultOf(result.messages)).toBeUndefined();
      expect(pieces.join('')).toBe(streamed ? 'Looking. Refunding. It is refunded.' : '');
      expect(pieces.length > script.length).toBe(streamed);
    });
  },
);
