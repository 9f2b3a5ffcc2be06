import { type JsonObject, setKey } from '../../base/object.ts';
import { asText } from '../shared/wire.ts';

/** One step of a JSON Path: `.key`, `[0]`, `['key']` or `["key"]`. */
const STEP = /\.([^.[]+)|\[(?:(\d+)|'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")\]/gy;

/** Writes one of Vertex AI's `partialArgs` into `args`. Returns `false` if its path leads nowhere. */
export function applyPartialArg(args: JsonObject, partial: JsonObject): boolean {
  const path = asText(partial.jsonPath ?? partial.json_path).slice(1);
  const steps = [...path.matchAll(STEP)];
  if (!path || steps.reduce((length, [step]) => length + step.length, 0) < path.length) return false;

  const text = partial.stringValue ?? partial.string_value;
  const value = text ?? partial.numberValue ?? partial.number_value ?? partial.boolValue ?? partial.bool_value;
  if (value === undefined && !('nullValue' in partial || 'null_value' in partial)) return true;

  let holder: unknown = args;
  for (const [at, [, plain, index, single, double]] of steps.entries()) {
    if (typeof holder !== 'object' || !holder) return false;
    // An index past the end would leave a hole, or make a huge array.
    if (Array.isArray(holder) ? !(Number(index) <= holder.length) : index) return false;
    const key = plain ?? (index && String(Number(index))) ?? (single ?? double ?? '').replace(/\\(.)/g, '$1');
    const before = Object.hasOwn(holder, key) ? (holder as JsonObject)[key] : undefined;
    const next = steps[at + 1];
    const leaf = typeof text === 'string' ? asText(before) + text : (value ?? null);
    const child = next ? (before ?? (next[2] ? [] : {})) : leaf;
    setKey(holder as JsonObject, key, child);
    holder = child;
  }
  return true;
}
