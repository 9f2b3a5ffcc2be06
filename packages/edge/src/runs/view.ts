import { type CheckedCall, type ToolwardEvent, type ToolwardListener, toJson, type Violation } from 'toolward';
import { redact } from 'toolward/retry';
import { redactEvent } from '../events/redact-event.ts';

const SHARED_WITH_CALLER = ['attempt.start', 'attempt.end', 'wait', 'breaker', 'violation'];

/** A violation can hold the very part of a result that its schema keeps in, and what a validator threw. */
function shareableViolations(violations: Violation[]): Violation[] {
  // The values go last, since they tell redaction which of the quotes are pieces of a secret.
  return (redact(violations) as Violation[]).map(({ receivedValue: _, coercedValue: __, ...rest }) => ({
    ...rest,
    received: rest.code === 'UNKNOWN_FIELD' ? '[redacted]' : rest.received,
  }));
}

/** A listener that adds to `events` what a caller may know of its own run. What a tool threw stays on the server. */
export function collectInto(events: ToolwardEvent[]): ToolwardListener {
  return (event) => {
    if (!SHARED_WITH_CALLER.includes(event.type)) return;
    const shared = event.type === 'violation' ? { ...event, violations: shareableViolations(event.violations) } : event;
    events.push(JSON.parse(redactEvent({ ...shared, cause: undefined } as ToolwardEvent)));
  };
}

/** Calls as their caller may see them and JSON can carry them, so that a tool that did run never causes a 500. */
export function shareableCalls<Call extends CheckedCall>(calls: readonly Call[]): Call[] {
  return calls.map((call: CheckedCall) => {
    const violations = call.ok ? undefined : call.error.violations;
    const copy: Record<string, unknown> = { ...call };
    if (violations) copy.error = { ...(copy.error as object), violations: shareableViolations(violations) };
    // Field by field, so that a huge result cannot crowd out the others.
    for (const key in copy) copy[key] = toJson(copy[key]);
    return copy as Call;
  });
}
