import type { RawCall, ReadContext } from '../formats/format.ts';
import { type Span, scan } from './calls/scan.ts';
import { select } from './calls/select.ts';

const EMPTY_FENCE = /^[ \t]*(`{3,})\w*\s*?\1(?!`)/gm;

/**
 * Finds the tool calls that a model wrote as text, and the text that is left for the user.
 * `cautious` is for a model that was not told to write them: it passes over whatever may be an example.
 */
export function readTextCalls(
  text: string,
  context: ReadContext,
  { cautious = false }: { cautious?: boolean } = {},
): { calls: RawCall[]; text: string } {
  const meant = select(text, scan(text, context), context, cautious);
  const calls = meant.flatMap((span) => span.calls);
  const left = without(text, meant);
  return { calls, text: meant.length === 0 ? text : left.replace(EMPTY_FENCE, '').trim() };
}

function without(text: string, spans: Span[]): string {
  let left = '';
  let at = 0;
  for (const { start, end } of spans) {
    left += text.slice(at, start);
    at = end;
  }
  return left + text.slice(at);
}
