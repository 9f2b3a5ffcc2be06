import type { Reply, Tool } from 'toolward';
import { type Format, withTextCalls } from 'toolward/formats';
import { fixToolHistory, type HistoryRules } from 'toolward/history';
import { type Fields, isFields, messageOf } from '../../src/model/values.ts';
import { callChecker } from './check-calls.ts';
import { FORMATS, type FormatName } from './detect-format.ts';
import { fieldsOf, type Path, stringOf, valueAt, withValueAt } from './fields.ts';
import { type Finding, joinPlaces } from './finding.ts';

export interface Job {
  format: FormatName;
  tools: Tool[];
}

export interface Mended {
  value: unknown;
  calls: number;
  findings: Finding[];
}

/** The new turn over the old one, so that fields which only a response has are kept. */
function merged(old: unknown, turn: unknown[]): unknown {
  if (Array.isArray(old)) return turn;
  const written = fieldsOf(turn[0]);
  if (typeof old === 'string') return written.content;
  const { function_call, ...kept } = fieldsOf(old);
  return { ...(function_call ? kept : fieldsOf(old)), ...written };
}

/** Repairs the calls of a reply, whose turn is at `path`. */
export async function mendReply(reply: unknown, path: Path, { format: name, tools }: Job): Promise<Mended> {
  const [label, format]: [string, Format] = FORMATS[name];
  const check = callChecker(name === 'text' ? format : withTextCalls(format), tools);
  const { calls, findings, turn } = await check(reply as Reply).catch((cause: unknown) => {
    throw new Error(`It cannot be read as ${label}. ${messageOf(cause)}`, { cause });
  });
  return { calls, findings, value: turn ? withValueAt(reply, path, merged(valueAt(reply, path), turn)) : reply };
}

function rulesOf({ store, previous_response_id, conversation, model }: Fields): HistoryRules {
  return {
    store: store !== false,
    chained: Boolean(previous_response_id ?? conversation),
    thoughtSignatures: /gemini-[3-9]/.test(stringOf(model)),
  };
}

function whyForeign(message: unknown): string {
  if (!isFields(message)) return 'is not an object.';
  const { role } = message;
  if (role === undefined) return 'has no role.';
  return /^(system|developer|user|assistant|tool)$/.test(stringOf(role))
    ? 'has the keys or content of another format.'
    : `has the role ${JSON.stringify(role).slice(0, 40)}, which that format does not know.`;
}

/** Repairs the calls in the history at `path`, and then makes it sendable. `placeOf` names a message by its index. */
export async function mendHistory(
  container: unknown,
  path: Path,
  { format: name, tools }: Job,
  placeOf: (index: number) => string,
): Promise<Mended> {
  const [label, format]: [string, Format] = FORMATS[name];
  if (!format.history) throw new Error(`This is a history, and the ${label} format has no rules for those.`);
  const options = { format, mode: 'sendable', rules: rulesOf(fieldsOf(container)) } as const;
  const messages = [...(valueAt(container, path) as unknown[])];
  const check = callChecker(format, tools);
  const found: [index: number, finding: Finding][] = [];
  let calls = 0;

  for (const [index, message] of messages.entries()) {
    // A message that is not the model's is no reply, and is refused as one.
    const checked = await check(message as Reply).catch(() => undefined);
    if (!checked) continue;
    calls += checked.calls;
    for (const finding of checked.findings) found.push([index, finding]);
    if (checked.turn) messages[index] = merged(message, checked.turn);
  }

  const { errors, fixes, fixedMessages } = fixToolHistory(messages, options);
  if (errors[0]) {
    const { index, code, message } = errors[0];
    const reason = code === 'wrong_format' ? `${placeOf(index)} ${whyForeign(messages[index])}` : message;
    throw new Error(`It cannot be read as ${label}: ${reason}`);
  }
  for (const { index, code, message, toolCallId = '' } of fixes) {
    found.push([index, { fixed: true, code, message, where: toolCallId }]);
  }
  const findings = found
    .sort(([a], [b]) => a - b)
    .map(([index, finding]) => ({ ...finding, where: joinPlaces(placeOf(index), finding.where) }));
  return { calls, findings, value: withValueAt(container, path, fixedMessages) };
}
