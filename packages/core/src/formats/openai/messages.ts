import { isObject, type JsonObject } from '../../base/object.ts';
import type { CallResult, RawCall, Reading, SendableCall } from '../../contracts/format.ts';
import { listOf } from '../definitions/map-schema.ts';
import { reasonOfChoice, stoppedShort, toStopReason } from '../shared/endings.ts';
import { refuseLookalike } from '../shared/lookalikes.ts';
import { throwIfFailed } from '../shared/reply-errors.ts';
import {
  ARGUMENT_KEYS,
  argumentsOf,
  asObject,
  asObjects,
  asText,
  isCallPart,
  isFiller,
  markCutOff,
  notAReply,
  resultText,
} from '../shared/wire.ts';
import { isEmptyCompletion } from './empty.ts';
import type { ChatMessage } from './types.ts';
import { chatUsage } from './usage.ts';

/** Keys that are written anew, or that only a response may have. */
const NOT_COPIED = new Set([
  'role',
  'tool_calls',
  'toolCalls',
  'function_call',
  'annotations',
  'parsed',
  'channel',
  '__proto__',
]);

/** Keys that go back only when they hold something. */
const OFTEN_FILLER = new Set(['audio', 'refusal']);
const CALL_KEYS = new Set(['id', 'index', 'type', 'name', 'function', 'custom']);
const LANGCHAIN_KEYS = ['lc_kwargs', 'additional_kwargs', 'invalid_tool_calls'];

/** The calls of a message or a delta. Mistral's SDK spells its keys in camel case. */
export function callsOf(message: JsonObject): JsonObject[] {
  const listed = message.tool_calls ?? message.toolCalls;
  const calls = asObjects(asObject(listed).function ? [listed] : listed);
  const legacy = asObject(message.function_call);
  return !calls.length && (legacy.name || legacy.arguments) ? [{ function: legacy }] : calls;
}

/** The visible text of content, which is a string or a list of parts. */
export function textOf(content: unknown): string {
  if (!Array.isArray(content)) return asText(content);
  return asObjects(content).reduce((text, part) => (part.type === 'text' ? text + asText(part.text) : text), '');
}

/** Some servers put an empty `custom` beside a `function`, or the reverse. */
export const isCustomCall = (call: JsonObject): boolean => !isFiller(call.custom) && isFiller(call.function);

/** The part of a call that has its name and arguments. */
export const bodyOf = (call: JsonObject): JsonObject =>
  asObject(isCustomCall(call) ? call.custom : (call.function ?? call));

/** What a server attached to a call, such as the thought signatures of Gemini and LiteLLM. */
export function extrasOf(call: JsonObject): JsonObject {
  const isExtra = (key: string): boolean => !CALL_KEYS.has(key) && !ARGUMENT_KEYS.has(key);
  return Object.fromEntries(Object.entries(call).filter(([key, value]) => isExtra(key) && !isFiller(value)));
}

function readCall(call: JsonObject): RawCall {
  const body = bodyOf(call);
  const args = argumentsOf(body, 'arguments') ?? argumentsOf(call, 'arguments') ?? '';
  const read = { id: asText(call.id) || undefined, name: asText(body.name), args };
  return isCustomCall(call) ? { ...read, freeForm: true } : read;
}

/** The first choice's message. Some gateways put its text in that choice, and its calls in the next ones. */
function messageOfChoices(format: string, [first = {}, ...others]: JsonObject[]): JsonObject {
  const { message } = first;
  if (!isObject(message)) throw notAReply(format);
  if (!others.length || reasonOfChoice(first) !== 'tool_calls' || callsOf(message).length) return message;
  return { ...message, tool_calls: others.flatMap((choice) => callsOf(asObject(choice.message))) };
}

/** A message that came without its completion. */
function bareMessage(format: string, message: JsonObject): JsonObject {
  const { role, type, response, tool_calls } = message;
  refuseLookalike(format, message);
  if (LANGCHAIN_KEYS.some((key) => key in message) && !role) throw notAReply(format, 'a LangChain message');
  // Workers AI has calls of this shape, and its text under `response`.
  if (!role && (typeof response === 'string' || (response === null && tool_calls)))
    return { content: response, tool_calls };
  if (role ? role !== 'assistant' || type === 'message' : !callsOf(message).length) throw notAReply(format);
  return message;
}

function messageOf(format: string, body: JsonObject): JsonObject {
  if (isEmptyCompletion(body)) return {};
  return body.choices ? messageOfChoices(format, asObjects(body.choices)) : bareMessage(format, body);
}

/** Reads a completion or its assistant message. */
export function readChat(format: string, reply: unknown): Reading<ChatMessage> {
  throwIfFailed(reply);
  const body = asObject(reply);
  const choices = asObjects(body.choices);
  const message = messageOf(format, body);
  const given = callsOf(message);
  // Mistral's SDK would drop `tool_calls` from the turn, as when a call is found in the text.
  const spelled = choices.some((choice) => 'finishReason' in choice) ? { toolCalls: null, ...message } : message;
  if (!given.length && asObjects(message.content).some(isCallPart)) throw notAReply(format);
  if (listOf(message.tool_calls).some((call) => asText(call).includes('{'))) {
    throw notAReply(format, 'a message whose calls are still JSON text');
  }

  const reason = reasonOfChoice(choices[0] ?? {});
  const calls = given.map(readCall);
  if (stoppedShort(reason)) markCutOff(calls);
  return {
    calls,
    text: textOf(message.content) || asText(message.refusal),
    stopReason: toStopReason(reason),
    usage: chatUsage(body.usage),
    write: (sendable, text) => writeTurn(spelled, given, sendable, text),
  };
}

function writeTurn(message: JsonObject, given: JsonObject[], calls: SendableCall[], text?: string): ChatMessage[] {
  const turn: JsonObject = { role: 'assistant', content: null };
  for (const key in message) {
    const value = message[key];
    if (value == null || NOT_COPIED.has(key) || (OFTEN_FILLER.has(key) && isFiller(value))) continue;
    turn[key] = key === 'audio' ? { id: asObject(value).id } : value;
  }
  if (text !== undefined) {
    const others = asObjects(turn.content).filter((part) => part.type !== 'text');
    turn.content = others.length ? others.concat(text ? { type: 'text', text } : []) : text;
  }
  if (!(turn.content as string | unknown[] | null)?.length) turn.content = null;
  if (calls.length) {
    turn['toolCalls' in message ? 'toolCalls' : 'tool_calls'] = calls
      .map(({ id, name, args, json }, at) => {
        const call = given[at] ?? {};
        if (isCustomCall(call)) return { id, type: 'custom', custom: call.custom, ...extrasOf(call) };
        return { id, type: 'function', function: { name, arguments: json || JSON.stringify(args) }, ...extrasOf(call) };
      })
      .filter(Boolean);
  } else if (!turn.content && !turn.refusal && !turn.audio) return [];
  return [turn as ChatMessage];
}

export function writeChatResults(results: CallResult[], turn: readonly unknown[]): ChatMessage[] {
  const camelCase = 'toolCalls' in asObject(turn[0]);
  return results.map((result) => {
    const content = resultText(result);
    const message = camelCase
      ? { role: 'tool', toolCallId: result.id, content }
      : { role: 'tool', tool_call_id: result.id, content };
    return message as ChatMessage;
  });
}
