const VERSION = 1;

/** A record as a store keeps it: JSON with a format version. */
export function encode(record: object): string {
  return JSON.stringify({ version: VERSION, ...record });
}

/** Throws unless `record` is in a format that this release knows, so that a newer one is never misread. */
export function assertVersion(record: unknown, what: string): void {
  const version = (record as { version?: unknown } | undefined)?.version;
  if (version !== VERSION)
    throw new TypeError(`Expected ${what} of version ${VERSION}, got version ${String(version)}.`);
}

export function decode<T>(stored: string | undefined): T | undefined {
  if (stored === undefined) return undefined;
  const record: unknown = JSON.parse(stored);
  assertVersion(record, 'a stored record');
  return record as T;
}
