/** Above a toolbox's default `maxOutputChars`, so that what the model was told is kept whole. */
const MAX_STRING = 120_000;
/** What one field of an event may hold, in characters. */
const MAX_SIZE = 500_000;
const MAX_DEPTH = 64;
/** The weight of a value beside its text. */
const VALUE_SIZE = 16;
/** Text that is kept when the budget is spent, so that codes and paths survive a huge neighbour. */
const MIN_STRING = 200;

const CUT = /… \[\d+ more characters\]$/;

/** Stands for the rest of a list or an object that was too large to keep. */
export const OMITTED = '[More omitted]';

/** Whether `text` is the start of a longer one. */
export function wasCut(text: string): boolean {
  return CUT.test(text.slice(-40));
}

/** A bounded JSON copy of a live value, safe from later mutation, and its rough size. Never throws. */
export function snapshot(root: unknown): { value: unknown; size: number } {
  const ancestors: object[] = [];
  let size = 0;

  function copy(value: unknown): unknown {
    size += VALUE_SIZE;
    if (typeof value === 'string') return copyText(value);
    if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
    if (typeof value === 'function' || typeof value === 'symbol') return `[${typeof value}]`;
    if (typeof value !== 'object' || value === null) return value;
    if (ancestors.includes(value)) return '[Circular]';
    if (ancestors.length >= MAX_DEPTH) return '[Too deep]';
    ancestors.push(value);
    try {
      return copyObject(value);
    } catch {
      return '[Unreadable]';
    } finally {
      ancestors.pop();
    }
  }

  function copyText(text: string): string {
    const room = Math.max(MIN_STRING, Math.min(MAX_STRING, MAX_SIZE - size));
    size += Math.min(text.length, room);
    if (text.length <= room + 40) return text;
    // A slice alone would keep the whole string alive.
    return structuredClone(`${text.slice(0, room)}… [${text.length - room} more characters]`);
  }

  function copyObject(value: object): unknown {
    if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return `[Binary, ${value.byteLength} bytes]`;
    if (value instanceof RegExp) return String(value);
    if (value instanceof Error) {
      // Not every field: an HTTP client's error holds the request, with its credentials.
      const { name, message, code, status, stack, cause } = value as Error & { code?: unknown; status?: unknown };
      return copyFields({ name, message, code, status, stack, cause });
    }
    if ('toJSON' in value && typeof value.toJSON === 'function') return copy(value.toJSON());
    if (value instanceof Map && [...value.keys()].every((key) => typeof key === 'string')) {
      return copyFields(Object.fromEntries(value));
    }
    if (!(Array.isArray(value) || value instanceof Set || value instanceof Map)) return copyFields(value);
    const items: unknown[] = [];
    for (const item of value) {
      if (size > MAX_SIZE) return [...items, OMITTED];
      items.push(copy(item) ?? null);
    }
    return items;
  }

  function copyFields(value: object): unknown {
    const fields: [string, unknown][] = [];
    for (const [key, field] of Object.entries(value)) {
      // A record of a few fields, such as a violation, keeps its shape for a while longer.
      if (size > MAX_SIZE * 1.1) return Object.fromEntries([...fields, ['…', OMITTED]]);
      if (field !== undefined) fields.push([copyText(key), copy(field)]);
    }
    return Object.fromEntries(fields);
  }

  return { value: copy(root), size };
}
