/** Where clients keep the error, response or body that an error is about. */
const LINKS = ['response', '$metadata', 'cause', 'lastError', 'errors', 'error', 'detail', 'data', 'reason'];
const MAX_PARTS = 32;
const MAX_TEXT = 4000;

/** Reads fields across a thrown value and all that it wraps, outermost first. It never throws. */
export type Evidence = (...names: string[]) => unknown[];

export function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function gather(error: unknown): Evidence {
  const read = (part: unknown, names: string[]): unknown[] =>
    names.flatMap(
      (name) =>
        orUndefined(() =>
          [
            typeof part === 'string' && name === 'message' ? part : ((part as Record<string, unknown>)[name] ?? []),
          ].flat(),
        ) ?? [],
    );
  const parts = new Set([error]);
  for (const part of parts) for (const linked of read(part, LINKS)) if (parts.size < MAX_PARTS) parts.add(linked);
  return (...names) => [...parts].flatMap((part) => read(part, names));
}

/** Values as lines of text, for patterns to search. */
export function lines(values: unknown[]): string {
  return values.map((value) => orUndefined(() => String(value).slice(0, MAX_TEXT))).join('\n');
}

/** Response headers as `name,value` lines, from a `Headers`, a `Map` or a plain object. */
export function headerLines(evidence: Evidence): string {
  return lines(
    evidence('headers', 'responseHeaders').flatMap(
      (headers) =>
        orUndefined(() => [...(headers as Iterable<unknown>)]) ?? orUndefined(() => Object.entries(headers as object)),
    ),
  );
}
