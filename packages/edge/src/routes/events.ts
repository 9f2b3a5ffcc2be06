import { type Context, Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { ROUTES } from '../api/routes.ts';
import { type EventLog, type FeedMessage, MAX_FEEDS } from '../events/log.ts';
import { protocolsOf } from '../http/authenticate.ts';
import { EdgeError, tooManyFeeds } from '../http/edge-error.ts';
import { type Door, guarded } from '../http/guard.ts';

const PROTOCOL = 'toolward.v1';
/** A stream then ends, and its reader resumes from its cursor. Some runtimes never tell that a reader has gone. */
const STREAM_LIFE_MS = 600_000;

function toFrame(message: FeedMessage): string {
  return `${message.type === 'event' ? `id: ${message.cursor}\n` : ''}data: ${JSON.stringify(message)}\n\n`;
}

/** The route by which operators follow events. */
export function eventRoutes(door: Door, log: EventLog) {
  const streams = new Set<{ endsAt: number }>();

  async function stream(c: Context, after: string | undefined): Promise<Response> {
    for (const old of streams) if (old.endsAt < Date.now()) streams.delete(old);
    if (streams.size >= MAX_FEEDS) throw tooManyFeeds();
    const feed = log.follow(after);
    // The first batch comes before the headers, so that a log that is down gets a status of its own.
    let batch = await feed.next();
    const place = { endsAt: Date.now() + STREAM_LIFE_MS };
    streams.add(place);
    c.header('X-Accel-Buffering', 'no');
    return streamSSE(c, async (sse) => {
      sse.onAbort(() => void streams.delete(place));
      try {
        for (; !batch.done && !sse.aborted && Date.now() < place.endsAt; batch = await feed.next()) {
          await sse.write(batch.value.map(toFrame).join('') || ': heartbeat\n\n');
        }
      } finally {
        streams.delete(place);
        await feed.return();
      }
    });
  }

  return new Hono().get(
    ROUTES.events.path,
    guarded(door, ROUTES.events, (c) => {
      // A client that reconnects by itself keeps its first URL, so the header is the newer of the two.
      const after = c.req.header('Last-Event-ID') || c.req.valid('query').after || undefined;
      if (c.req.header('Upgrade')?.toLowerCase() !== 'websocket') {
        // Hono drops the body of an answer to HEAD without closing it, which would leave a feed open.
        return c.req.method === 'HEAD' ? c.body(null, 200) : stream(c, after);
      }
      if (log.upgrade) return log.upgrade(after, protocolsOf(c).includes(PROTOCOL) ? PROTOCOL : undefined);
      throw new EdgeError(400, 'NO_WEBSOCKET', 'This app sends events as server-sent events only.');
    }),
  );
}
