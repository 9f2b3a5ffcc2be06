import { hiddenData, markupOf } from './hidden-data.ts';
import { type JsonObject, setKey } from './object.ts';

const MAX_DEPTH = 256;

function isBoxed(item: object): boolean {
  return item instanceof String || item instanceof Number || item instanceof Boolean || item instanceof BigInt;
}

function isJsonWithin(value: unknown, depth: number): boolean {
  if (typeof value !== 'object')
    return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  if (value === null) return true;
  if (!depth || 'toJSON' in value) return false;
  if (Array.isArray(value)) return value.every((item) => isJsonWithin(item, depth - 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  if (Symbol.iterator in value || Symbol.asyncIterator in value) return false;
  for (const key in value) if (!isJsonWithin((value as JsonObject)[key], depth - 1)) return false;
  return true;
}

/** Whether JSON carries `value` as it is. It gives up below `depth`, which also ends a cycle. Never throws. */
export function isJson(value: unknown, depth = 8): boolean {
  try {
    return isJsonWithin(value, depth);
  } catch {
    // A getter threw.
    return false;
  }
}

/**
 * The nearest thing to `value` that JSON can carry, as a copy. Never throws.
 * Values past `maxValues` (default 1,000,000) become `[Omitted]`, since shared references can unfold into a huge tree.
 */
export function toJson(value: unknown, maxValues = 1_000_000): unknown {
  const ancestors: object[] = [];

  function convert(item: unknown): unknown {
    if (maxValues-- < 0) return '[Omitted]';
    if (typeof item === 'bigint' || (typeof item === 'number' && !Number.isFinite(item))) return String(item);
    if (typeof item === 'function' || typeof item === 'symbol') return undefined;
    if (typeof item !== 'object' || item === null) return item;
    if (ancestors.includes(item)) return '[Circular]';
    if (ancestors.length >= MAX_DEPTH) return '[Too deep]';
    ancestors.push(item);
    try {
      return convertObject(item);
    } catch {
      return '[Unreadable]';
    } finally {
      ancestors.pop();
    }
  }

  function convertObject(item: object): unknown {
    if (item instanceof ArrayBuffer || ArrayBuffer.isView(item)) return `[Binary, ${item.byteLength} bytes]`;
    if (item instanceof Blob) return `[Binary, ${item.size} bytes]`;
    // Errors come before toJSON, which some clients use to list the stack and the request's headers.
    if (item instanceof Error) return { name: item.name, message: item.message };
    if ('toJSON' in item && typeof item.toJSON === 'function') return convert(item.toJSON());
    if (item instanceof RegExp) return String(item);
    if (isBoxed(item)) return convert(item.valueOf());
    if (item instanceof Map && [...item.keys()].every((key) => typeof key === 'string')) return convertEntries(item);
    if (Array.isArray(item) || item instanceof Set || item instanceof Map) return convertItems(item);
    const markup = markupOf(item);
    if (markup !== undefined) return markup;
    const copy = convertEntries(Object.entries(item));
    if (Object.keys(copy).length > 0) return copy;
    return convert(hiddenData(item)) ?? copy;
  }

  function convertItems(items: Iterable<unknown>): unknown[] {
    const copy: unknown[] = [];
    for (const member of items) copy.push(convert(member) ?? null);
    return copy;
  }

  function convertEntries(entries: Iterable<[string, unknown]>): JsonObject {
    const copy: JsonObject = {};
    for (const [key, member] of entries) {
      const converted = convert(member);
      if (converted !== undefined) setKey(copy, key, converted);
    }
    return copy;
  }

  return convert(value);
}
