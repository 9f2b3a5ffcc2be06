import type { Context } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { toEdgeError } from '../http/answer-error.ts';
import { EdgeError } from '../http/edge-error.ts';

/** The code of what `fetch` threw, such as ECONNREFUSED. Its words are never told, since they may quote a key. */
function codeOf(thrown: unknown): string | undefined {
  const { code, cause } = Object(thrown) as { code?: unknown; cause?: { code?: unknown } };
  return [cause?.code, code].find((each): each is string => typeof each === 'string' && /^\w{1,60}$/.test(each));
}

export function unreachable(upstream: URL, thrown: unknown): EdgeError {
  const code = codeOf(thrown);
  const message = `The upstream ${upstream.origin} did not answer${code ? ` (${code})` : ''}. Is it running?`;
  return new EdgeError(502, 'UPSTREAM_UNREACHABLE', message);
}

/** A redirect is not handed on either: the client would follow it, with its key and past the repairs. */
export function redirected(target: URL, location: string): EdgeError {
  const where = URL.canParse(location, target) ? new URL(location, target).origin : 'another address';
  const to = where === target.origin ? 'another of its paths' : where;
  return new EdgeError(
    502,
    'UPSTREAM_REDIRECT',
    `The upstream redirects to ${to}, and the gateway follows no redirect.`,
  );
}

/** A `Response` cannot be made with such a status, though `fetch` may give one. */
export function invalidStatus(upstream: URL, status: number): EdgeError {
  const message = `The upstream ${upstream.origin} answered with status ${status}, which HTTP does not have.`;
  return new EdgeError(502, 'UPSTREAM_INVALID_STATUS', message);
}

/** Answers in the shape from which a model's client takes the message of its own error. */
export function answerAsProvider(error: Error, c: Context): Response {
  const { status, body } = toEdgeError(error);
  const message = `toolward: ${body.message}`;
  const isOllama = /\/api\/\w+$/.test(c.req.path);
  const answer = isOllama
    ? { error: message }
    : { type: 'error', error: { type: 'gateway_error', code: body.code, message } };
  return c.json(answer, status as ContentfulStatusCode);
}
