import { type Fields, isFields, textOf } from './values.ts';

/** A piece of a message, in any provider's format. */
export interface Part {
  kind: 'text' | 'call' | 'result';
  text: string;
  /** Ties a call to its result: the id, or the tool's name where a format has no ids. */
  id?: string | undefined;
  name?: string | undefined;
}

const CALL_TYPE = /^(tool[_-](use|call)|function(_call)?|custom(_tool_call)?)$/;
const RESULT_TYPE = /^(tool[_-]result|\w+_call_output)$/;
const ID_KEYS = ['tool_call_id', 'call_id', 'tool_use_id', 'toolUseId', 'toolCallId', 'id'];

export function roleOf(message: unknown): string {
  return (isFields(message) && textOf(message.role ?? message.type)) || 'message';
}

/**
 * Reads a message by the field names that providers use. An event may come from a custom format or a newer release,
 * so this needs no `Format`, and shows what it does not know as JSON.
 */
export function partsOf(value: unknown): Part[] {
  if (value == null || value === '') return [];
  if (Array.isArray(value)) return value.flatMap(partsOf);
  if (!isFields(value)) return [{ kind: 'text', text: textOf(value) }];

  const type = textOf(value.type);
  const call = value.functionCall ?? value.toolUse ?? (CALL_TYPE.test(type) && value);
  if (isFields(call)) {
    const fields = isFields(call.function) ? { ...call, ...call.function } : call;
    return [tied('call', fields, fields.arguments ?? fields.input ?? fields.args)];
  }
  const isResult = RESULT_TYPE.test(type) || (value.role === 'tool' && !hasResultParts(value.content));
  const result = value.functionResponse ?? value.toolResult ?? (isResult && value);
  if (isFields(result)) return [tied('result', result, result.content ?? result.output ?? result.response)];

  if (!('role' in value)) return [{ kind: 'text', text: textOf(value.text ?? value) }];
  const calls = [value.tool_calls ?? value.toolCalls ?? []].flat();
  return partsOf([value.content ?? value.parts, calls.map((item) => (isFields(item) ? { functionCall: item } : item))]);
}

function hasResultParts(content: unknown): boolean {
  return Array.isArray(content) && content.some((part) => isFields(part) && 'toolCallId' in part);
}

function tied(kind: Part['kind'], fields: Fields, body: unknown): Part {
  const name = textOf(fields.name ?? fields.toolName) || undefined;
  const id = ID_KEYS.map((key) => textOf(fields[key])).find(Boolean);
  return { kind, text: textOf(body), id: id ?? name, name };
}
