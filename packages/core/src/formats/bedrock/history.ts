import { isObject, type JsonObject } from '../../base/object.ts';
import type { HistoryContext, HistoryDialect, HistoryPart } from '../../history/types.ts';
import {
  CONTINUE,
  dropBlankText,
  endWith,
  hasForeignKeys,
  isListOf,
  mergeNeighbours,
  NO_CONTENT,
  resultsFirst,
  toObject,
} from '../shared/history-parts.ts';

interface Block extends JsonObject {
  toolUse?: JsonObject;
  toolResult?: JsonObject;
}

function blocksOf(message: JsonObject): Block[] {
  return (message.content ?? []) as Block[];
}

/** A server tool is called and answered within one message, and needs no pairing. */
function isServerCall(toolUse: JsonObject | undefined): boolean {
  return toolUse?.type === 'server_tool_use';
}

function say(text: string): JsonObject {
  return { role: 'user', content: [{ text }] };
}

function mendResult({ fix, rules, toText }: HistoryContext, result: JsonObject): JsonObject {
  const { content } = result;
  const isSendable = (item: unknown): boolean => isObject(item) && (item.json === undefined || isObject(item.json));
  const needsText = rules.strict && result.status === 'error';
  if (Array.isArray(content) && content.every(isSendable) && (content.length || !needsText)) return result;
  const items: unknown[] = Array.isArray(content) && content.length ? content : [content];
  const mended = items.map((item) => {
    if (item !== content && isSendable(item)) return item;
    return { text: toText(isObject(item) && 'json' in item ? item.json : item).trim() || NO_CONTENT };
  });
  return fix('malformed_tool_result', result, { content: mended });
}

function mendBlock(context: HistoryContext, block: Block): Block {
  const { toolUse, toolResult } = block;
  if (toolResult) {
    const mended = mendResult(context, toolResult);
    return mended === toolResult ? block : { ...block, toolResult: mended };
  }
  if (!toolUse) return block;
  const name = context.toName(toolUse.name);
  if (name === toolUse.name && isObject(toolUse.input)) return block;
  const input = toObject(toolUse.input, 'value');
  return { ...block, toolUse: context.fix('malformed_tool_call', toolUse, { name, input }) };
}

/** Converse: all of a message's calls are answered in the one user message after it. */
export const bedrockHistory: HistoryDialect = (context) => {
  const { messages, rules, fix, isNew } = context;
  const idPattern = rules.strict ? /^[\w-]{1,64}$/ : /^[\w.:-]{1,64}$/;
  const seen = new Set<unknown>();
  // Some models insist on alternating turns, so no fix leaves them otherwise.
  const mustAlternate = (index: number): boolean => rules.strict || isNew(index);

  /** Server calls whose ids are malformed or taken become plain calls, which pairing then mends. */
  function demoteServerCalls(blocks: Block[]): Block[] {
    if (!rules.strict) seen.clear();
    for (const { toolUse } of blocks) if (toolUse && !isServerCall(toolUse)) seen.add(toolUse.toolUseId);
    return blocks.map((block) => {
      if (!isServerCall(block.toolUse)) return block;
      const id = block.toolUse!.toolUseId;
      const isUsable = typeof id === 'string' && idPattern.test(id) && !seen.has(id);
      seen.add(id);
      return isUsable ? block : { toolUse: fix('unpaired_server_tool', block.toolUse, { type: undefined }) };
    });
  }

  return {
    idPattern,
    owns: (message) =>
      /^(user|assistant|system|tool)$/.test(message.role as string) &&
      !hasForeignKeys(message) &&
      isListOf(
        message.content,
        ({ type, toolUse = {}, toolResult = {} }) => !type && isObject(toolUse) && isObject(toolResult),
      ),
    mend(message) {
      const given = blocksOf(message);
      const isUsers = message.role === 'tool' || (rules.strict && message.role === 'system');
      const role = given.some((block) => block.toolUse) ? 'assistant' : isUsers ? 'user' : message.role;
      if (role !== message.role) return fix('wrong_role', message, { role });

      const mended = demoteServerCalls(given).map((block) => mendBlock(context, block));
      const content = dropBlankText(context, mended, (block) => block.text !== undefined);
      if (!content.length) return void fix('empty_content');
      const sorts = rules.strict && role === 'user';
      return { ...message, content: sorts ? resultsFirst(context, content, (block) => block.toolResult) : content };
    },
    read(message) {
      const blocks = blocksOf(message);
      const served = new Set(blocks.flatMap(({ toolUse }) => (isServerCall(toolUse) ? [toolUse!.toolUseId] : [])));
      const parts = blocks.map((value): HistoryPart => {
        const { toolUse, toolResult } = value;
        const id = (toolUse ?? toolResult)?.toolUseId;
        if (toolUse) return { value, id, kind: isServerCall(toolUse) ? undefined : 'call' };
        if (!toolResult) return { value, kind: value.reasoningContent ? 'reasoning' : undefined };
        const text = (toolResult.content as JsonObject[] | undefined)?.[0]?.text;
        return { value, id, text, kind: served.has(id) ? undefined : 'result' };
      });
      return { role: message.role === 'assistant' ? 'model' : message.role === 'user' ? 'user' : 'other', parts };
    },
    write: (message, content) => (content.length ? [{ role: 'user', ...message, content }] : []),
    withId(block: Block, toolUseId) {
      const key = block.toolUse ? 'toolUse' : 'toolResult';
      return { ...block, [key]: { ...block[key], toolUseId } };
    },
    answer: ({ toolUse }: Block, text) => ({
      toolResult: { toolUseId: toolUse!.toolUseId, content: [{ text }], status: 'error' },
    }),
    say,
    order: [
      mergeNeighbours(
        messages,
        'content',
        (index) => messages[index]!.role === messages[index - 1]!.role && mustAlternate(index),
      ),
      (replace) => {
        const [first] = messages;
        if (first?.role === 'assistant' && mustAlternate(0)) replace(0, 'wrong_turn_order', [say(CONTINUE), first]);
      },
      endWith(messages, say(CONTINUE), (last) => last.role === 'assistant' && isNew(messages.length)),
    ],
  };
};
