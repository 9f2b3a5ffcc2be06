import { ObjectBase, type ObjectState, type ObjectStorage } from './platform.ts';
import { migrate, sweepBy } from './storage.ts';

const MIGRATIONS = [
  `CREATE TABLE entries (
     key TEXT NOT NULL, part INTEGER NOT NULL, bytes BLOB NOT NULL, expires_at REAL NOT NULL, PRIMARY KEY (key, part)
   );
   CREATE INDEX entries_by_expiry ON entries (expires_at);`,
];

/** A row holds 2 MB at most, so a longer value is spread over several. */
const PART_BYTES = 1_000_000;

/** One shard of `durableStore`. Export it from the Worker, and bind it as a SQLite class. */
export class ToolwardStore extends ObjectBase {
  readonly #storage: ObjectStorage;

  constructor(state: unknown, env: unknown) {
    super(state, env);
    this.#storage = (state as ObjectState).storage;
    migrate(this.#storage, MIGRATIONS);
  }

  get(key: string): string | undefined {
    const parts = this.#storage.sql
      .exec<{ bytes: ArrayBuffer }>(
        'SELECT bytes FROM entries WHERE key = ? AND expires_at > ? ORDER BY part',
        key,
        Date.now(),
      )
      .toArray();
    if (parts.length === 0) return undefined;
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    return parts.map(({ bytes }) => decoder.decode(bytes, { stream: true })).join('');
  }

  async swap(
    key: string,
    expected: string | undefined,
    next: string | undefined,
    ttlMs: number,
  ): Promise<string | undefined> {
    // Nothing is awaited between the read and the write, so no other request comes between them.
    const found = this.get(key);
    if (found !== expected) return found;
    const expiresAt = Math.min(Date.now() + ttlMs, Number.MAX_SAFE_INTEGER);
    this.#storage.transactionSync(() => this.#write(key, next, expiresAt));
    if (next !== undefined) await sweepBy(this.#storage, expiresAt);
    return found;
  }

  list(prefix: string): string[] {
    return this.#storage.sql
      .exec<{ key: string }>(
        'SELECT key FROM entries WHERE key >= ? AND key < ? AND part = 0',
        prefix,
        `${prefix}\u{10FFFF}`,
      )
      .toArray()
      .flatMap(({ key }) => this.get(key) ?? []);
  }

  /** Frees the space of expired values. Reads ignore them from the moment that they expire. */
  async alarm(): Promise<void> {
    const { sql } = this.#storage;
    sql.exec('DELETE FROM entries WHERE expires_at <= ?', Date.now());
    const [next] = sql.exec<{ time: number | null }>('SELECT min(expires_at) AS time FROM entries').toArray();
    if (next?.time) await sweepBy(this.#storage, next.time);
  }

  #write(key: string, value: string | undefined, expiresAt: number): void {
    const { sql } = this.#storage;
    sql.exec('DELETE FROM entries WHERE key = ?', key);
    if (value === undefined) return;
    const bytes = new TextEncoder().encode(value);
    for (let part = 0; part === 0 || part * PART_BYTES < bytes.length; part++) {
      const { buffer } = bytes.slice(part * PART_BYTES, (part + 1) * PART_BYTES);
      sql.exec('INSERT INTO entries VALUES (?, ?, ?, ?)', key, part, buffer, expiresAt);
    }
  }
}
