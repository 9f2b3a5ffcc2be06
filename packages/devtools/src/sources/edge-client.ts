import { type Fields, isFields } from '../model/values.ts';

const REQUEST_TIMEOUT_MS = 60_000;

/** The server wants another token. */
export class Unauthorized extends Error {}

/** Requests to an edge app, as an operator. */
export class EdgeClient {
  readonly url: string;
  token: string | undefined;

  constructor(url: string | URL, token: string | undefined) {
    const isAddress = (typeof url === 'string' || url instanceof URL) && URL.canParse(url, document.baseURI);
    const base = isAddress && new URL(url, document.baseURI);
    if (!base || !/^https?:$/.test(base.protocol)) {
      throw new TypeError(`mountDevtools: \`url\` must be an http or https address, not ${JSON.stringify(url)}.`);
    }
    this.url = base.origin + base.pathname.replace(/\/$/, '');
    this.token = token;
  }

  /** The response, if it is a success. Otherwise it throws what the server said. */
  async send(
    path: string,
    init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> },
  ): Promise<Response> {
    const { token } = this;
    if (token && /[^ -~]/.test(token)) throw new Unauthorized('The token has a character that no header can carry.');
    const headers = { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(this.url + path, { ...init, headers, cache: 'no-store' }).catch(() => {
      throw new Error(`${this.url} did not answer. Is it running, and does its CORS setting name this page?`);
    });
    if (response.ok) return response;
    const body: unknown = await response.json().catch(() => undefined);
    const message =
      isFields(body) && typeof body.message === 'string' ? body.message : `${path} answered ${response.status}.`;
    throw response.status === 401 || response.status === 403 ? new Unauthorized(message) : new Error(message);
  }

  /** GETs `path`, or POSTs `body` to it. */
  async json(path: string, body?: object): Promise<Fields> {
    const post = body && {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json' },
    };
    const response = await this.send(path, { ...post, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) });
    const answer: unknown = await response.json().catch(() => undefined);
    if (!isFields(answer)) throw new Error(`${this.url}${path} did not answer with JSON. Is it a toolward app?`);
    return answer;
  }
}
