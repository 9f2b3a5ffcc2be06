import { type Context, Hono } from 'hono';
import { cors } from 'hono/cors';
import { createHealingFetch } from 'toolward/fetch';
import { authenticate, refuseForeignPage } from '../http/authenticate.ts';
import { unreadRequest } from '../http/body.ts';
import { EdgeError } from '../http/edge-error.ts';
import { answerAsProvider, invalidStatus, redirected, unreachable } from './gateway-errors.ts';
import { type GatewayOptions, type GatewaySettings, toGatewaySettings } from './gateway-options.ts';
import { hidingKeys } from './hiding-keys.ts';
import { gatewayTokenOf, keysOf, swapKeys } from './keys.ts';
import { relayedBody } from './relayed-body.ts';
import { headersForClient, headersForUpstream } from './relayed-headers.ts';
import { targetOf } from './upstream-url.ts';

/**
 * The healing `fetch` behind a base URL, for clients in any language. Export the app, or mount it in your own.
 *
 * @example
 * export default createGateway({ upstream: 'https://api.openai.com' });
 */
export function createGateway(options: GatewayOptions): Hono {
  const settings = toGatewaySettings(options);
  const app = new Hono().onError(answerAsProvider);
  if (settings.origins.length > 0) app.use(cors({ origin: [...settings.origins], exposeHeaders: ['*'], maxAge: 7200 }));
  for (const path of ['/', '/:rest{.+}']) app.all(path, async (c) => relay(c, await admit(c, settings), settings));
  return app;
}

/** Refuses a request that may not pass, and gives the headers with which another goes on. */
async function admit(c: Context, { auth, origins, apiKey }: GatewaySettings): Promise<Headers> {
  const token = auth && gatewayTokenOf(c.req.raw.headers);
  if (auth) await authenticate(c, 'caller', auth, origins, token);
  else refuseForeignPage(c, origins);
  if (c.req.header('Upgrade')?.toLowerCase() === 'websocket') {
    throw new EdgeError(400, 'NO_WEBSOCKET', 'The gateway relays HTTP only. Switch the client from WebSockets.');
  }
  const headers = headersForUpstream(c.req.raw.headers);
  swapKeys(headers, token, apiKey);
  return headers;
}

async function relay(c: Context, headers: Headers, { upstream, apiKey, healing }: GatewaySettings): Promise<Response> {
  const { pathname, search } = new URL(c.req.url);
  const target = targetOf(upstream, belowMount(pathname, c.req.param('rest') ?? ''), search);
  const request = await unreadRequest(c);
  const { method, signal } = request;
  const body = await relayedBody(request).catch(() => {
    throw new EdgeError(400, 'INVALID_REQUEST', 'The body of the request broke off.');
  });
  const length = c.req.header('Content-Length');
  if (body instanceof ReadableStream && length) headers.set('content-length', length);

  const onEvent = healing.onEvent && hidingKeys(healing.onEvent, keysOf(request, apiKey));
  const init = { method, headers, body, signal, redirect: 'manual', duplex: 'half' } as const;
  const response = await createHealingFetch({ ...healing, onEvent })(target.href, init).catch((thrown: unknown) => {
    throw unreachable(upstream, thrown);
  });

  const { status, statusText } = response;
  const location = status >= 300 && status < 400 && response.headers.get('location');
  if (location || status > 599) {
    response.body?.cancel().catch(() => {});
    throw location ? redirected(target, location) : invalidStatus(upstream, status);
  }
  return new Response(response.body, { status, statusText, headers: headersForClient(response.headers) });
}

/** The end of `path` that the router matched as `rest`, but escaped as it came. A host app's prefix is left out. */
function belowMount(path: string, rest: string): string {
  const separators = [...path.matchAll(/\/|%2f/gi)];
  return rest ? path.slice(separators.at(-rest.split('/').length)?.index) : '/';
}
