import type { Context } from 'hono';
import { getRuntimeKey } from 'hono/adapter';

/** A long-lived process finishes what it began, and asking it for a context costs a thrown error. */
let isProcess: boolean | undefined;

/** Lets `work` finish though the client hangs up. Workers would otherwise end it half-way. */
export function keepAlive<T>(c: Context, work: Promise<T>): Promise<T> {
  isProcess ??= ['node', 'deno', 'bun'].includes(getRuntimeKey());
  if (isProcess) return work;
  try {
    c.executionCtx.waitUntil(work.catch(() => {}));
  } catch {
    // Hono throws when the runtime gave it no context, and then there is nothing to tell.
  }
  return work;
}
