import type { EdgeClient } from './edge-client.ts';

/** Several missed heartbeats. A connection can die without closing. */
const SILENCE_MS = 75_000;

/** Hands over the text of each message at `path`, and settles when the connection ends. */
export type Transport = (
  client: EdgeClient,
  path: string,
  signal: AbortSignal,
  onMessage: (text: string) => void,
) => Promise<void>;

/** Server-sent events through fetch, since EventSource cannot send a token in a header. */
export const readSse: Transport = async (client, path, signal, onMessage) => {
  const { body } = await client.send(path, { signal, headers: { accept: 'text/event-stream' } });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let partial = '';
  let data: string[] = [];
  for (;;) {
    const watchdog = setTimeout(() => void reader.cancel(), SILENCE_MS);
    const { value } = await reader.read().finally(() => clearTimeout(watchdog));
    if (value === undefined) return;
    const lines = value.split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('data:')) data.push(line.slice('data:'.length));
      else if (!line.trim() && data.length) {
        onMessage(data.join('\n'));
        data = [];
      }
    }
  }
};

export const readSocket: Transport = ({ url, token }, path, signal, onMessage) =>
  new Promise((resolve) => {
    const bearer = token && `bearer.${btoa(token).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
    const socket = new WebSocket(url.replace('http', 'ws') + path, ['toolward.v1', ...(bearer ? [bearer] : [])]);
    const close = (): void => socket.close();
    signal.addEventListener('abort', close);
    socket.onmessage = ({ data }) => onMessage(String(data));
    socket.onclose = () => {
      signal.removeEventListener('abort', close);
      resolve();
    };
  });
