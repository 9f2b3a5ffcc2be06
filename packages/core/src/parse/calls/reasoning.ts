import { type Cursor, matchesAt } from '../cursor.ts';

/** What opens reasoning, or a tool result that the model made up or echoed. */
export const ASIDE =
  /<(?<tag>(?:\w{1,20}:)?think(?:ing)?|thought|reasoning|reflection|scratch_?pad|tool_res(?:ponse|ult))(?: [^<>]{0,300})?>|\[THINK\]|◁think▷|<\|(?:START_THINKING|inner_prefix|begin_of_thought)\|>|<\|channel>thought|(?:<\|start\|>assistant)?<\|channel\|>analysis\s?<\|message\|>/gi;

/** What closes reasoning. It can stand alone, since many templates put the opening tag in the prompt. */
export const REASONING_END =
  /<\/(?:\w{1,20}:)?think(?:ing)?>|\[\/THINK\]|◁\/think▷|<\|(?:END_THINKING|inner_suffix|end_of_thought)\|>|<channel\|>/gi;

const MESSAGE_END = /<\|end\|>|(?=<\|start\|>)/g;

/** Moves past the aside that `opener` began. One that is never closed takes the rest of the text. */
export function skipAside(cursor: Cursor, opener: RegExpExecArray): void {
  const tag = opener.groups?.tag;
  const end = tag ? new RegExp(`</${tag}>`, 'gi') : opener[0].includes('analysis') ? MESSAGE_END : REASONING_END;
  cursor.at = matchesAt(end, cursor.text, cursor.at) ? end.lastIndex : cursor.text.length;
}
