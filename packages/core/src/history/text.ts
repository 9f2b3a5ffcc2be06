import { toJson } from '../base/to-json.ts';

/** Answers a call that has no result. Stored histories hold it, and it is recognised there: never reword it. */
export const OUTCOME_UNKNOWN = 'No result was recorded. The outcome is unknown: the call may or may not have run.';

export function toText(value: unknown): string {
  return typeof value === 'string' ? value : value == null ? '' : (JSON.stringify(toJson(value, Infinity)) ?? '');
}

export function toName(value: unknown): string {
  return (
    toText(value)
      .replace(/[^\w-]/g, '_')
      .slice(0, 64) || 'unknown'
  );
}
