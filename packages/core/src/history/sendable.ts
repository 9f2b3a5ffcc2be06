import { createDraft, messagesOf } from './draft.ts';
import { listFixes } from './fixes.ts';
import { refusals } from './refuse.ts';
import { settle } from './settle.ts';
import type { HistoryFix, HistoryFormat, HistoryRules } from './types.ts';

/**
 * A history that the format's provider accepts. One whose format has no history rules comes back as it is.
 * Throws a TypeError for messages of another format, and for too many.
 */
export function makeSendable<M>(
  messages: readonly M[],
  { name, history }: HistoryFormat,
  options: { rules?: HistoryRules; dropStaleReasoning?: boolean; maxMessages?: number },
): { messages: M[]; fixes: HistoryFix[] } {
  if (!history) return { messages: [...messages], fixes: [] };
  const [refusal] = refusals(messages, history, name, options.maxMessages);
  if (refusal) throw new TypeError(refusal.message);
  const draft = createDraft(messages, options.rules);
  settle(draft, history, options.dropStaleReasoning);
  return { messages: messagesOf(draft.entries) as M[], fixes: listFixes(draft) };
}
