import { catchUp, type Entry, type Head, newEpoch, toCursor } from '../events/cursor.ts';
import { type FeedMessage, KEPT_EVENTS, MAX_FEEDS } from '../events/log.ts';
import { ObjectBase, type ObjectState, type Socket } from './platform.ts';
import { migrate, sweepBy } from './storage.ts';

declare const WebSocketPair: new () => { 0: Socket; 1: Socket };

const MIGRATIONS = [
  `CREATE TABLE head (epoch TEXT NOT NULL, seq INTEGER NOT NULL);
   CREATE TABLE events (seq INTEGER PRIMARY KEY, json TEXT NOT NULL, expires_at INTEGER NOT NULL);`,
];

const KEEP_MS = 86_400_000;
/** After this a reader has to connect again, and so to show that its token is still good. */
const SOCKET_LIFE_MS = 3_600_000;

/** The log behind `durableEvents`. Export it from the Worker, and bind it as a SQLite class. */
export class ToolwardEvents extends ObjectBase {
  readonly #state: ObjectState;

  constructor(state: unknown, env: unknown) {
    super(state, env);
    this.#state = state as ObjectState;
    migrate(this.#state.storage, MIGRATIONS);
    this.#state.storage.sql.exec('INSERT INTO head SELECT ?, 0 WHERE NOT EXISTS (SELECT 1 FROM head)', newEpoch());
  }

  /** Keeps redacted events, and sends them to every reader. `lost` came before them and never arrived. */
  async append(events: string[], lost: number): Promise<void> {
    const { storage } = this.#state;
    const before = this.#head();
    const head = { ...before, seq: before.seq + lost + events.length };
    const entries = events.map((json, n) => ({ seq: before.seq + lost + n + 1, json }));
    const expiresAt = Date.now() + KEEP_MS;
    storage.transactionSync(() => {
      for (const { seq, json } of entries)
        storage.sql.exec('INSERT INTO events VALUES (?, ?, ?)', seq, json, expiresAt);
      storage.sql.exec('DELETE FROM events WHERE seq <= ?', head.seq - KEPT_EVENTS);
      storage.sql.exec('UPDATE head SET seq = ?', head.seq);
    });
    const readers = this.#state.getWebSockets();
    if (readers.length > 0) send(readers, catchUp(toCursor(before), head, entries));
    await sweepBy(storage, expiresAt);
  }

  /** Opens a feed. The runtime holds the socket, so the object hibernates while nothing happens. */
  fetch(request: Request): Response {
    if (this.#state.getWebSockets().length >= MAX_FEEDS) return new Response(null, { status: 429 });
    const query = new URL(request.url).searchParams;
    const { 0: webSocket, 1: reader } = new WebSocketPair();
    this.#state.acceptWebSocket(reader);
    reader.serializeAttachment(Date.now() + SOCKET_LIFE_MS);
    const entries = this.#state.storage.sql.exec<Entry>('SELECT seq, json FROM events ORDER BY seq').toArray();
    send([reader], [{ type: 'ready' }, ...catchUp(query.get('after') ?? undefined, this.#head(), entries)]);
    const protocol = query.get('protocol');
    const headers: HeadersInit = protocol ? { 'Sec-WebSocket-Protocol': protocol } : {};
    return new Response(null, { status: 101, headers, webSocket } as ResponseInit);
  }

  /** The feed runs one way. */
  webSocketMessage(): void {}

  webSocketClose(reader: { close(code: number): void }): void {
    reader.close(1000);
  }

  async alarm(): Promise<void> {
    const { storage } = this.#state;
    storage.sql.exec('DELETE FROM events WHERE expires_at <= ?', Date.now());
    const [oldest] = storage.sql.exec<{ time: number | null }>('SELECT min(expires_at) AS time FROM events').toArray();
    if (oldest?.time) await sweepBy(storage, oldest.time);
  }

  #head(): Head {
    return this.#state.storage.sql.exec<Head>('SELECT epoch, seq FROM head').toArray()[0] as Head;
  }
}

function send(readers: Socket[], messages: FeedMessage[]): void {
  const frames = messages.map((message) => JSON.stringify(message));
  for (const reader of readers) {
    try {
      if (Date.now() > (reader.deserializeAttachment() as number)) reader.close(1000, 'Connect again to go on.');
      else for (const frame of frames) reader.send(frame);
    } catch {
      // This reader is closing. It resumes from its cursor, and the others must not be kept waiting.
    }
  }
}
