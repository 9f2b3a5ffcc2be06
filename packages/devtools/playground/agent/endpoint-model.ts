import { isFields, textOf } from '../../src/model/values.ts';
import type { Model } from './scripted-model.ts';

const MAX_ERROR_CHARS = 400;

/** An OpenAI-compatible server. It lives in memory only. */
export interface Endpoint {
  url: string;
  model: string;
  key: string;
}

const ADVICE: Record<number, string> = {
  401: 'Check the API key.',
  403: 'Check the API key, and that the server allows this page.',
  404: 'Check the model’s name, and that the URL ends in /v1.',
  429: 'Wait a little, or check your quota.',
};

function completionsUrl(base: string): URL {
  const url = URL.parse(base.trim());
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error('The base URL must start with http:// or https://.');
  if (url.username || url.password) throw new Error('Put the key in its own field, not in the URL.');
  url.pathname = url.pathname.replace(/(\/chat\/completions)?\/*$/, '/chat/completions');
  return url;
}

/** A browser words both failures alike. A request that needs no CORS tells them apart. */
async function whyUnreachable(url: URL, signal: AbortSignal | undefined): Promise<Error> {
  try {
    await fetch(url, { mode: 'no-cors', signal });
    const setting = 'In Ollama set OLLAMA_ORIGINS, and in LM Studio enable CORS.';
    return new Error(`${url.origin} is up, but its CORS setting does not allow ${location.origin}. ${setting}`);
  } catch {
    return new Error(`Nothing answers at ${url.origin}. Is the server running, and is that its port?`);
  }
}

async function refusal(response: Response): Promise<Error> {
  const body = await response.text();
  let said = body;
  try {
    const answer: unknown = [JSON.parse(body)].flat()[0];
    const error = isFields(answer) ? (answer.error ?? answer.detail ?? answer) : answer;
    said = textOf(isFields(error) ? (error.message ?? error) : error);
  } catch {
    // It is not JSON, so it is shown as it is.
  }
  const reason = said.trim().slice(0, MAX_ERROR_CHARS) || 'no reason given';
  return new Error(`The endpoint answered ${response.status} (${reason}). ${ADVICE[response.status] ?? ''}`.trim());
}

/** The chunks in a stream of server-sent events. */
async function* chunksOf(body: ReadableStream<Uint8Array<ArrayBuffer>>): AsyncGenerator {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let partial = '';
  try {
    for (let ended = false; !ended; ) {
      const { done, value = '\n' } = await reader.read();
      ended = done;
      const lines = (partial + value).split('\n');
      partial = lines.pop() ?? '';
      for (const line of lines) if (/^data:\s*\{/.test(line)) yield JSON.parse(line.slice('data:'.length));
    }
  } finally {
    await reader.cancel().catch(() => {});
  }
}

/** Asks Chat Completions for a stream. Throws at once for settings that cannot work. */
export function endpointModel({ url: base, model, key }: Endpoint): Model {
  const url = completionsUrl(base);
  if (!model.trim()) throw new Error('Name the model to ask.');
  if (/[^!-~]/.test(key.trim())) throw new Error('The API key has a space, or a character that no header can carry.');
  const headers = { 'content-type': 'application/json', ...(key.trim() && { authorization: `Bearer ${key.trim()}` }) };

  return async ({ messages, tools, signal }) => {
    const body = JSON.stringify({ model: model.trim(), messages, tools, stream: true });
    const response = await fetch(url, { method: 'POST', headers, body, signal }).catch(async () => {
      throw await whyUnreachable(url, signal);
    });
    if (!response.ok) throw await refusal(response);
    const type = response.headers.get('content-type') ?? 'no content type';
    if (response.body && type.includes('event-stream')) return chunksOf(response.body);
    // Some servers do not stream when there are tools.
    const whole = await response.json().catch(() => undefined);
    if (whole?.choices) return whole;
    throw new Error(`${url.pathname} answered with ${type}, not with a chat completion. Does the URL end in /v1?`);
  };
}
