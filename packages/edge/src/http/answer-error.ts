import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { redact } from 'toolward/retry';
import { EdgeError, messageOf } from './edge-error.ts';

/** Answers whatever was thrown as JSON, without a stack. */
export function answerError(error: Error, c: Context): Response {
  if (error instanceof EdgeError) return c.json(error.body, error.status as ContentfulStatusCode);
  if (error instanceof HTTPException) {
    const code = error.status === 401 ? 'UNAUTHORIZED' : error.status === 403 ? 'FORBIDDEN' : 'REFUSED';
    return answerError(new EdgeError(error.status, code, redact(error.message) || `Refused with ${error.status}.`), c);
  }
  console.error(error);
  return answerError(new EdgeError(500, 'INTERNAL_ERROR', messageOf(error)), c);
}
