import { isObject, type JsonObject } from '../base/object.ts';
import { isJson, toJson } from '../base/to-json.ts';
import { isWaiting } from '../call/approve.ts';
import type { Call } from '../call/call.ts';
import { takesText } from '../call/catalog.ts';
import type { Answered } from '../call/outcomes.ts';
import type { Run } from '../call/run.ts';
import { storableCall } from '../call/stored-call.ts';
import type { ApprovalRequest } from '../contracts/decisions.ts';
import type { Format, Reading, SendableCall } from '../contracts/format.ts';
import { encode } from '../store/record.ts';
import { stopReasonOf } from './stop-reason.ts';
import type { Pending, ReplySummary, Turn } from './types.ts';

/** A call's outcome in a turn. One that waits, or has waited, for approval has its `approvalId`. */
export type TurnEntry = Pending['calls'][number];

function toSendable(call: Call): SendableCall {
  const sendable = inOwnNames(call);
  const aliases = call.entry?.aliases();
  return aliases ? { ...sendable, args: aliases.toWire(sendable.args) as JsonObject } : sendable;
}

function inOwnNames({ id, wireName: name, entry, raw, repairs, input, args, failure }: Call): SendableCall {
  if (typeof input === 'string' && entry && takesText(entry)) return { id, name, args: { input } };
  // A refused call goes back as near to what the model sent as is sendable, so that the error makes sense to it.
  if (failure) {
    const sent = toJson(input ?? (raw.error ? undefined : raw.args));
    return { id, name, args: isObject(sent) ? sent : {} };
  }
  if (!isObject(input)) return { id, name, args: {} };
  const json = typeof raw.args === 'string' && !repairs.length ? raw.args : undefined;
  // A tool may change its arguments, and that must not rewrite the history. A schema's own flat copy shares nothing.
  const isApart = args !== input && isJson(input, 1);
  return { id, name, json, args: isApart ? input : JSON.parse(json ?? JSON.stringify(input)) };
}

/** The assistant's turn, with each checked call in the place where the reply had it. */
export function writeAssistant(reading: Reading<unknown>, byPlace: Map<number, Call>): unknown[] {
  const sendable: SendableCall[] = [];
  for (const [place, call] of byPlace) sendable[place] = toSendable(call);
  return reading.write(sendable);
}

export function toTurnEntry(run: Run, call: Call): TurnEntry {
  const answered = call.answered as Answered;
  return isWaiting(run, call)
    ? { ...answered, approvalId: call.approval?.request.id, repairs: call.repairs }
    : answered;
}

function storableEntry(entry: TurnEntry): TurnEntry {
  return { ...entry, call: storableCall(entry.call), repairs: toJson(entry.repairs) as TurnEntry['repairs'] };
}

export function summarise(reading: Reading<unknown>): ReplySummary {
  const { text, usage, awaitsCaller } = reading;
  return { text, stopReason: stopReasonOf(reading), ...(usage && { usage }), ...(awaitsCaller && { awaitsCaller }) };
}

/** The assistant's turn, and after it what each of its calls was answered. */
export function withAnswers(format: Format, assistant: unknown[], entries: TurnEntry[]): unknown[] {
  const answers = entries.map(({ answer }) => answer);
  return answers.length ? [...assistant, ...format.writeResults(answers, assistant)] : assistant;
}

/** A finished turn, or a paused one if any of its calls waits. */
export function closeTurn(
  { catalog: { format } }: Run,
  summary: ReplySummary,
  assistant: unknown[],
  entries: TurnEntry[],
  approvals: ApprovalRequest[],
): Turn {
  const calls = entries.map(({ call }) => call);
  if (approvals.length) {
    const paused = { format: format.name, approvals, turn: assistant, calls: entries.map(storableEntry), ...summary };
    const pending: Pending = JSON.parse(encode(paused));
    return { status: 'needs-approval', calls, messages: [], ...summary, pending };
  }
  return { status: 'done', calls, messages: withAnswers(format, assistant, entries), ...summary };
}
