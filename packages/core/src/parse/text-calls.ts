import type { RawCall, ReadContext } from '../formats/format.ts';
import { isWhole } from './calls/outcome.ts';
import { type Span, scan } from './calls/scan.ts';
import { matchesAt } from './cursor.ts';
import { isEqual } from './equal.ts';

const STARTS_LINE = /(?<=(?:^|[\n>:]|<!--)[ \t`*\d.)"'-]{0,40})/y;
const ENDS_LINE = /[ \t`*.,"']*(?:$|[\r\n#<]|\/\/|-->)/y;
const FOLLOWS_WORD = /(?<=[\p{L},] )/uy;
const PRECEDES_WORD = /,? \p{Ll}/uy;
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
  const spans = scan(text, context);
  const isAlone = /^[\s,;.`]*$/.test(without(text, spans).replace(/`{3}\w*/g, ''));
  const isKnown = (span: Span): boolean => span.calls.some((call) => context.findTool(call.name));
  const inSentence = ({ start, end }: Span): boolean =>
    matchesAt(FOLLOWS_WORD, text, start) && matchesAt(PRECEDES_WORD, text, end);

  function isMeant(span: Span): boolean {
    if (span.isMarked) {
      if (isAlone) return true;
      if (cautious) return !span.code && !inSentence(span) && !matchesAt(/(?<=^> )/my, text, span.start);
      return span.code !== 'inline';
    }
    const isBracketed = /[[{]/.test(text.charAt(span.start));
    if (isAlone) return isKnown(span) || (!cautious && !span.code && span.calls.every(isWhole)) || spans.some(isKnown);
    if (cautious || !isKnown(span)) return false;
    if (isBracketed && span.code !== 'inline') return !inSentence(span);
    return matchesAt(STARTS_LINE, text, span.start) && matchesAt(ENDS_LINE, text, span.end);
  }

  const meant = spans.filter((span) => (span.calls.length > 0 || span.isMarked ? isMeant(span) : true));
  const calls: RawCall[] = [];
  for (const span of meant) {
    // A model that explains its calls tends to write them out again.
    const earlier = span.isMarked || isAlone ? [] : calls.slice(0, context.limits.maxCalls);
    for (const call of span.calls) {
      if (!earlier.some(({ name, args }) => name === call.name && isEqual(args, call.args))) calls.push(call);
    }
  }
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
