import type { Context } from 'hono';
import { getRuntimeKey } from 'hono/adapter';

/** Lets `work` finish though the client hangs up. Workers would otherwise end it half-way. */
export function keepAlive<T>(c: Context, work: Promise<T>): Promise<T> {
  if (['node', 'deno', 'bun'].includes(getRuntimeKey())) return work;
  try {
    c.executionCtx.waitUntil(work.catch(() => {}));
  } catch {
    // Hono throws when the runtime gave it no context, and then there is nothing to tell.
  }
  return work;
}
