import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { type Call, chat } from '../../packages/core/src/formats/testing/replies.ts';
import { listen } from '../panel/serve.ts';

export type Answer = (response: ServerResponse) => unknown;

interface Asked {
  url: string | undefined;
  headers: IncomingHttpHeaders;
  body: {
    model: string;
    stream: boolean;
    messages: { role: string; content: string }[];
    tools: { function: { name: string } }[];
  };
}

export const event = (chunk: object): string => `data: ${JSON.stringify(chunk)}\r\n\r\n`;
export const openStream = (response: ServerResponse) =>
  response.writeHead(200, { 'content-type': 'text/event-stream' });

/** Streams a reply as Chat Completions does. */
export function says(text: string, ...calls: [name: string, args: string][]): Answer {
  const made = calls.map(([name, args]): Call => ({ id: crypto.randomUUID(), name, args }));
  return (response) => openStream(response).end(`${chat.stream(text, made).map(event).join('')}data: [DONE]\n\n`);
}

/** An OpenAI-compatible server on a free port, which gives `answers` in turn. */
export async function mockModel(answers: Answer[], { cors = true } = {}) {
  const asked: Asked[] = [];
  const { url, stop } = await listen(async (request, response) => {
    if (cors) {
      response.setHeader('access-control-allow-origin', '*');
      response.setHeader('access-control-allow-headers', 'authorization, content-type');
    }
    if (request.method !== 'POST') return void response.writeHead(204).end();
    asked.push({ url: request.url, headers: request.headers, body: (await json(request)) as Asked['body'] });
    answers[asked.length - 1]?.(response);
  });
  return { url: `${url}/v1`, asked, stop };
}
