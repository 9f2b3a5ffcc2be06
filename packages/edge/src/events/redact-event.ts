import type { ToolwardEvent } from 'toolward';
import { redact } from 'toolward/retry';
import { orUndefined } from '../../../core/src/base/or-undefined.ts';
import { hasUntoldResult } from '../../../core/src/redact/untold-result.ts';

const MAX_EVENT_CHARS = 32_768;
/** More than any part of an event has of its own, so that only users' data loses keys. */
const MIN_KEYS = 16;
/** Redacting megabytes of text would hold the process up for seconds. Sixteen times what is ever shown is read. */
const MAX_READ_CHARS = 131_072;
/** More items than fit in an event, so a list that loses its tail here is always marked as cut. */
const MAX_READ_ITEMS = MAX_EVENT_CHARS;
/** Keeps the search for long texts short, and within the stack. */
const MAX_COPIES = 1000;
const CUT_NOTICE = /… \[(\d{1,10}) more characters\]$/;

/** An event as JSON, without secrets. A large one has its strings and lists cut, and is marked `truncated`. */
export function redactEvent(event: ToolwardEvent): string {
  // The cut that readers see comes second, since half a secret would no longer be recognised.
  const clean = redact(withoutLongTails(event)) as object;
  if (hasUntoldResult(event)) Object.assign(clean, { result: '[redacted]' });
  let json = JSON.stringify(clean);
  for (let chars = 8192, depth = 16; json.length > MAX_EVENT_CHARS; chars = Math.max(chars / 4, 128), depth /= 2) {
    json = JSON.stringify({ ...(cut(clean, chars, Math.floor(depth)) as object), truncated: true });
  }
  return json;
}

function headOf(list: unknown[]): unknown[] {
  return Array.from({ length: Math.min(list.length, MAX_READ_ITEMS) }, (_, at) => list[at]);
}

/** A copy of plain data, in which no text or list is longer than is worth reading. */
function withoutLongTails(value: unknown, copies = new Map<object, object>()): unknown {
  if (typeof value === 'string') return cutText(value, MAX_READ_CHARS);
  if (typeof value !== 'object' || value === null) return value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  if (copies.has(value)) return copies.get(value);
  if (copies.size >= MAX_COPIES) return value;
  const copy = orUndefined(() => (Array.isArray(value) ? headOf(value) : { ...value }) as Record<string, unknown>);
  // A getter threw, which `redact` copes with.
  if (!copy) return value;
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = withoutLongTails(copy[key], copies);
  return copy;
}

function cut(value: unknown, chars: number, depth: number): unknown {
  if (typeof value === 'string') return cutText(value, chars);
  if (typeof value !== 'object' || value === null) return value;
  const members = depth < 0 ? 0 : chars / 64;
  if (Array.isArray(value)) return value.slice(0, members).map((item) => cut(item, chars, depth - 1));
  const entries = Object.entries(value).slice(0, members && Math.max(members, MIN_KEYS));
  return Object.fromEntries(entries.map(([key, item]) => [cutText(key, chars), cut(item, chars, depth - 1)]));
}

function cutText(text: string, chars: number): string {
  if (text.length <= chars) return text;
  const [notice = '', cutBefore = 0] = CUT_NOTICE.exec(text.slice(-40)) ?? [];
  const more = Math.max(text.length - notice.length - chars, 0) + Number(cutBefore);
  return `${text.slice(0, chars)}… [${more} more characters]`;
}
