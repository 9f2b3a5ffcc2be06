import { waitUntil } from 'cloudflare:workers';
import { KEPT_EVENTS } from '../events/log.ts';
import { wait } from '../wait.ts';
import { DEFAULT_TIMEOUT_MS } from './stub.ts';

const GATHER_MS = 100;
/** Well under the 32 MiB of one call to an object. */
const MAX_BATCH_CHARS = 8_000_000;

/**
 * Gathers the events of all requests in this isolate, and writes them in order, a batch at a time.
 * What cannot be written is counted, and the next batch reports it as `lost`.
 */
export function batched(write: (events: string[], lost: number) => Promise<void>): (redacted: () => string) => void {
  let queue: (() => string)[] = [];
  let lost = 0;
  let writing: Promise<void> | undefined;
  /** When to give up on the request that was to write the queue. Workers can end one without notice. */
  let overdueAt = 0;

  async function writeQueue(): Promise<void> {
    const events = queue.map((redacted) => redacted());
    let missing = lost;
    queue = [];
    lost = 0;
    overdueAt = 0;
    let chars = events.reduce((sum, json) => sum + json.length, 0);
    for (; chars > MAX_BATCH_CHARS; missing++) chars -= events.shift()?.length ?? 0;
    try {
      await write(events, missing);
    } catch (error) {
      lost += missing + events.length;
      console.error(`toolward: ${events.length} events were not logged.`, error);
    }
  }

  async function flush(): Promise<void> {
    await wait(GATHER_MS);
    await wait(DEFAULT_TIMEOUT_MS, (wake) => void Promise.resolve(writing).then(wake));
    writing = writeQueue();
    await writing;
  }

  return (redacted) => {
    if (queue.push(redacted) > 5 * KEPT_EVENTS) lost += queue.splice(0, KEPT_EVENTS).length;
    if (Date.now() < overdueAt) return;
    overdueAt = Date.now() + 2 * DEFAULT_TIMEOUT_MS;
    waitUntil(flush());
  };
}
