import type { ToolwardEvent, ToolwardListener } from 'toolward';
import { redact } from 'toolward/retry';
import { redactEvent } from '../events/redact-event.ts';

const SHARED_WITH_CALLER = ['attempt.start', 'attempt.end', 'wait', 'breaker', 'violation'];

/** A listener that adds to `events` what a caller may know of its own run. What a tool threw stays on the server. */
export function collectInto(events: ToolwardEvent[]): ToolwardListener {
  return (event) => {
    if (!SHARED_WITH_CALLER.includes(event.type)) return;
    events.push(JSON.parse(redactEvent({ ...event, cause: undefined } as ToolwardEvent)));
  };
}

function nearestJson(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Error) return { name: original.name, message: original.message };
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  return typeof value === 'bigint' ? String(value) : value;
}

/** Whether `value` can be sent as it is, as nearly all can. The bound on `depth` is what stops at a cycle. */
function isPlain(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  const members = Array.isArray(value) ? value : value.constructor === Object && Object.values(value);
  return depth > 0 && members !== false && members.every((member) => isPlain(member, depth - 1));
}

function sendableValue(value: unknown): unknown {
  try {
    return isPlain(value, 8) ? value : JSON.parse(JSON.stringify(value, nearestJson) ?? 'null');
  } catch {
    // Cycles and throwing getters, which `redact` gets past.
    return redact(value);
  }
}

/** Calls as JSON can carry them, so that a tool that did run is never answered with a 500. */
export function sendable<Call extends object>(calls: readonly Call[]): Call[] {
  return calls.map((call) => {
    const copy = { ...call };
    for (const key in copy) copy[key] = sendableValue(copy[key]) as (typeof copy)[typeof key];
    return copy;
  });
}
