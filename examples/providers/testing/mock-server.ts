import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { Call, Provider } from '../../../packages/core/src/formats/testing/replies.ts';

type Item = Record<string, unknown>;

export interface MockServer {
  url: string;
  /** The histories that it accepted. */
  histories: Item[][];
  close(): void;
}

/** A provider on the loopback address. It answers 400 to a history with a fault, and otherwise follows the script. */
export async function startMock(
  provider: Provider,
  faultOf: (history: Item[]) => string | undefined,
  script: [text: string, calls: Call[]][],
): Promise<MockServer> {
  const histories: Item[][] = [];
  const server = createServer(async (request, response) => {
    const body = (await json(request)) as Item;
    const history = (body.messages ?? body.input ?? body.contents) as Item[];
    const fault = faultOf(history);
    const step = script[histories.length];
    if (fault || !step) {
      const error = { code: 400, message: fault ?? 'The script has ended' };
      response.writeHead(400, { 'content-type': 'application/json' }).end(JSON.stringify({ error }));
      return;
    }
    histories.push(history);
    if (!body.stream && !request.url?.includes('alt=sse')) {
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(provider.whole(...step)));
      return;
    }
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const chunk of provider.stream(...step)) {
      response.write(`${'type' in chunk ? `event: ${String(chunk.type)}\n` : ''}data: ${JSON.stringify(chunk)}\n\n`);
    }
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    histories,
    close: () => server.close().closeAllConnections(),
  };
}
