import { isObject, type JsonObject } from '../base/object.ts';
import type { HistoryDialect, HistoryPart, HistoryView } from './types.ts';

/** A call's id, alone or in an object. */
type CallReference = string | { id?: unknown; toolCallId?: unknown };

/** Shows the calls and results in messages of any shape. */
export interface HistoryAdapter<Message = unknown> {
  /** The calls that a message makes. */
  getToolCalls(message: Message): readonly CallReference[];
  /** The calls that a message answers. */
  getToolResults(message: Message): readonly CallReference[];
}

function objectsIn(list: unknown): JsonObject[] {
  return Array.isArray(list) ? list.filter(isObject) : [];
}

/** The OpenAI and Anthropic shapes, which are understood without a format. */
function commonParts(message: JsonObject): HistoryPart[] {
  if ('tool_call_id' in message || (message.role === 'tool' && !objectsIn(message.content)[0]?.tool_use_id)) {
    return [{ value: message, kind: 'result', id: message.tool_call_id }];
  }
  return [
    ...objectsIn(message.tool_calls).map((value): HistoryPart => ({ value, kind: 'call', id: value.id })),
    ...objectsIn(message.content).map((value): HistoryPart => {
      if (value.type === 'tool_result') return { value, kind: 'result', id: value.tool_use_id };
      return { value, kind: value.type === 'tool_use' ? 'call' : undefined, id: value.id };
    }),
  ];
}

function adapterParts(adapter: HistoryAdapter, value: JsonObject): HistoryPart[] {
  const toParts = (kind: 'call' | 'result', references: readonly CallReference[]): HistoryPart[] =>
    references.map((it) => ({ value, kind, id: isObject(it) ? (it.toolCallId ?? it.id) : it }));
  return [...toParts('call', adapter.getToolCalls(value)), ...toParts('result', adapter.getToolResults(value))];
}

/** A dialect that can only read: enough to find faults of pairing, and to move or drop whole messages. */
export function adapterDialect(adapter: HistoryAdapter | undefined): HistoryDialect {
  const nothing = (): JsonObject => ({});
  return () => ({
    idPattern: /\S/,
    joinsTurns: true,
    sharesResults: true,
    allowsGaps: !!adapter,
    owns: isObject,
    read(message): HistoryView {
      const parts = adapter ? adapterParts(adapter, message) : commonParts(message);
      const has = (kind: string): boolean => parts.some((part) => part.kind === kind);
      return {
        role: has('call') || message.role === 'assistant' ? 'model' : has('result') ? 'results' : 'user',
        parts,
      };
    },
    write: () => [],
    withId: nothing,
    answer: nothing,
    say: nothing,
  });
}
