import type { FeedMessage } from 'toolward/edge';

type Send = (path: string, init: RequestInit) => Response | Promise<Response>;

/** An OpenAI assistant message with these calls. */
export function reply(...calls: [name: string, args: unknown][]) {
  return {
    role: 'assistant',
    content: null,
    tool_calls: calls.map(([name, args], n) => ({
      id: `call_${n}`,
      type: 'function',
      function: { name, arguments: typeof args === 'string' ? args : JSON.stringify(args) },
    })),
  };
}

/** Talks to an app, at a URL or in this process, as the identity `id`. */
export function clientOf(target: string | { request: Send }, id?: string) {
  const send: Send = typeof target === 'string' ? (path, init) => fetch(target + path, init) : target.request;
  const authorization: Record<string, string> = id ? { Authorization: `Bearer ${id}-token` } : {};

  async function ask(path: string, init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> } = {}) {
    const response = await send(path, { ...init, headers: { ...authorization, ...init.headers } });
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  const post = (path: string, body?: unknown, headers?: Record<string, string>) =>
    ask(path, { method: 'POST', body: JSON.stringify(body), headers });

  return {
    ask,
    post,
    run: (name: string, args: unknown, key?: string) =>
      post('/v1/run', { reply: reply([name, args]) }, key === undefined ? {} : { 'Idempotency-Key': key }),

    /** Opens the feed as server-sent events. `messages` and `frames` fill as they come. */
    async follow(query = '', headers: Record<string, string> = {}) {
      const response = await send(`/v1/events${query}`, { headers: { ...authorization, ...headers } });
      const reader = (response.body as ReadableStream<BufferSource>).pipeThrough(new TextDecoderStream()).getReader();
      const feed = { response, frames: [] as string[], messages: [] as FeedMessage[], close: () => reader.cancel() };
      async function read(): Promise<void> {
        let rest = '';
        for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
          const frames = (rest + chunk.value).split('\n\n');
          rest = frames.pop() as string;
          feed.frames.push(...frames);
          feed.messages.push(...frames.flatMap((frame) => JSON.parse(/^data: (.*)$/m.exec(frame)?.[1] ?? '[]')));
        }
      }
      read().catch(() => {});
      return feed;
    },
  };
}

export function eventsIn(messages: FeedMessage[]) {
  return messages.filter((message) => message.type === 'event');
}
