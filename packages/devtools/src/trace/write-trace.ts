import { redact } from 'toolward/retry';
import type { Recording } from '../model/recording.ts';
import { TRACE_FORMAT, TRACE_VERSION } from './read-trace.ts';

/** A redacted trace as JSON, with one event on each line. */
export function writeTrace(recording: Recording, now: number): string {
  const lines = recording.toEvents(now).map((event) => JSON.stringify(redact(event)));
  return `{"format":"${TRACE_FORMAT}","version":${TRACE_VERSION},"exportedAt":${now},"events":[\n${lines.join(',\n')}\n]}\n`;
}
