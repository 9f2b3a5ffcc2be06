import { isObject, type JsonObject } from '../../base/object.ts';
import type { HistoryContext, HistoryDialect, HistoryPart } from '../../history/types.ts';
import { CONTINUE, endWith, hasForeignKeys, isFilled, isListOf, toObject } from '../shared/history-parts.ts';

const OUTPUT_TYPE = /^((error-)?(text|json)|execution-denied|content)$/;

function partsOf({ content }: JsonObject): JsonObject[] {
  return Array.isArray(content) ? content : [];
}

function say(content: string): JsonObject {
  return { role: 'user', content };
}

/** The tagged output that a result should have. Before version 5 the SDK kept a bare value under `result`. */
function toOutput({ toText }: HistoryContext, { output, result, isError }: JsonObject): JsonObject {
  if (isObject(output) && typeof output.type === 'string' && OUTPUT_TYPE.test(output.type)) {
    const needsText = output.type.endsWith('text') && typeof output.value !== 'string';
    return needsText ? { ...output, value: toText(output.value) } : output;
  }
  const value = output ?? result ?? null;
  return { type: (isError ? 'error-' : '') + (typeof value === 'string' ? 'text' : 'json'), value };
}

/** `ModelMessage`: calls that the provider does not run itself are answered in the `tool` messages after them. */
export const aiSdkHistory: HistoryDialect = (context) => {
  const { messages, rules, fix, toName } = context;
  const names = new Map<unknown, unknown>();
  const byProvider = new Set<unknown>();
  const unanswered = new Set<unknown>();
  const approvals = new Map<unknown, unknown>();

  function mendPart(part: JsonObject): JsonObject {
    const { type, toolCallId, input } = part;
    const toolName = typeof part.toolName === 'string' ? part.toolName : toName(names.get(toolCallId));
    if (type === 'tool-call') {
      const isRepeated = rules.strict && names.has(toolCallId);
      names.set(toolCallId, toolName);
      // As a plain call it gets a new id, and its result with it.
      if (part.providerExecuted && (isRepeated || typeof toolCallId !== 'string')) {
        return fix('unpaired_server_tool', part, { providerExecuted: undefined });
      }
      if (toolName === part.toolName && (!rules.strict || isObject(input))) return part;
      return fix('malformed_tool_call', part, { toolName, input: toObject(input ?? part.args, 'value') });
    }
    if (type !== 'tool-result') return part;
    const output = toOutput(context, part);
    if (toolName === part.toolName && output === part.output) return part;
    return fix('malformed_tool_result', part, { toolName, output, result: undefined, isError: undefined });
  }

  function toPart(value: JsonObject, role: unknown): HistoryPart {
    const { type, toolCallId: id } = value;
    if (type === 'tool-approval-request') approvals.set(value.approvalId, id);
    if (type === 'tool-call') {
      (value.providerExecuted ? byProvider : unanswered).add(id);
      if (!value.providerExecuted) return { value, kind: 'call', id };
    }
    if (type === 'tool-result') {
      const isProviders = role === 'assistant' ? !unanswered.has(id) : role === 'tool' && byProvider.has(id);
      unanswered.delete(id);
      if (!isProviders) return { value, kind: 'result', id, text: (value.output as JsonObject | undefined)?.value };
    }
    return { value, kind: type === 'reasoning' ? 'reasoning' : undefined };
  }

  /** A decision in the last message stands for a result: the SDK runs or denies the call, and adds one. */
  function asDecision(part: HistoryPart): HistoryPart {
    const { type, approvalId } = part.value;
    const id = approvals.get(approvalId);
    const counts = type === 'tool-approval-response' && (!approvals.has(approvalId) || unanswered.delete(id));
    return counts ? { ...part, kind: 'result', id } : part;
  }

  return {
    idPattern: /^/,
    joinsTurns: !rules.strict,
    sharesResults: true,
    owns: (message) =>
      /^(system|user|assistant|tool)$/.test(message.role as string) &&
      !hasForeignKeys(message) &&
      (typeof message.content === 'string'
        ? message.role !== 'tool'
        : isListOf(message.content, ({ type }) => isFilled(type) && !/_|^thinking/.test(type))),
    mend(message) {
      if (message.content == null) return void fix('empty_content');
      const parts = partsOf(message);
      if (message.role !== 'assistant' && parts.some((part) => part.type === 'tool-call')) {
        return fix('wrong_role', message, { role: 'assistant' });
      }
      return { ...message, content: parts.map(mendPart) };
    },
    read(message, index) {
      const parts = partsOf(message).map((part) => toPart(part, message.role));
      if (message.role !== 'tool') return { role: message.role === 'assistant' ? 'model' : 'other', parts };
      return { role: 'results', parts: index === messages.length - 1 ? parts.map(asDecision) : parts };
    },
    write: (message, content) => (content.length ? [{ role: 'tool', ...message, content }] : []),
    withId: (part, toolCallId) => ({ ...part, toolCallId }),
    answer: ({ toolCallId, toolName }, value) => ({
      type: 'tool-result',
      toolCallId,
      toolName,
      output: { type: 'error-text', value },
    }),
    say,
    order: [endWith(messages, say(CONTINUE), (last) => last.role === 'assistant' && context.isNew(messages.length))],
  };
};
