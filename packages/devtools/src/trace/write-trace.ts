import type { ToolwardEvent } from 'toolward';
import { redact } from 'toolward/retry';
import { callKey } from '../model/call.ts';
import type { Recording } from '../model/recording.ts';
import type { Fields } from '../model/values.ts';
import { TRACE_FORMAT, TRACE_VERSION } from './read-trace.ts';

const REDACTED = '[redacted]';
/** A shorter value would match ordinary words. */
const MIN_SECRET_LENGTH = 6;
const MAX_SECRETS_OF_A_CALL = 100;
/** Fields that tie events together, and so must read the same everywhere. */
const STRUCTURAL = ['type', 'runId', 'callId', 'tool', 'stage', 'id', 'approvalId'];

/** A redacted trace as JSON, with one event on each line. */
export function writeTrace(recording: Recording, now: number): string {
  const secretsByCall = new Map(
    recording.calls.map(({ key, read }) => [
      key,
      secretsIn(read?.args, redact(read?.args)).slice(0, MAX_SECRETS_OF_A_CALL),
    ]),
  );
  const lines = recording.toEvents(now).map((event) => {
    const { runId = '', callId = '' } = event;
    return writeEvent(event, event.type === 'breaker' ? [] : (secretsByCall.get(callKey({ runId, callId })) ?? []));
  });
  const header = `"format":"${TRACE_FORMAT}","version":${TRACE_VERSION},"exportedAt":${now}`;
  return `{${header},"events":[\n${lines.join(',\n')}\n]}\n`;
}

/** An argument known for a secret by its name may stand without that name in the raw text, or in a tool's answer. */
function writeEvent(event: ToolwardEvent, secrets: readonly string[]): string {
  return JSON.stringify(redact(event), (key, value: unknown) =>
    typeof value === 'string' && !STRUCTURAL.includes(key)
      ? secrets.reduce((text, secret) => text.replaceAll(secret, REDACTED), value)
      : value,
  );
}

/** The values that redaction replaced whole. */
function secretsIn(value: unknown, redacted: unknown): string[] {
  if (typeof value === 'object' && value !== null) {
    return Object.entries(value).flatMap(([key, member]) =>
      secretsIn(member, redacted === REDACTED ? redacted : (redacted as Fields | undefined)?.[key]),
    );
  }
  return redacted === REDACTED && String(value).length >= MIN_SECRET_LENGTH ? [String(value)] : [];
}
