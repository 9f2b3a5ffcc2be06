import { toJson } from '../../base/to-json.ts';
import type { RawCall, ReadContext } from '../../formats/format.ts';
import { matchesAt } from '../cursor.ts';
import { isWhole } from './outcome.ts';
import type { Span } from './scan.ts';

const STARTS_LINE = /(?<=(?:^|[\n>:]|<!--)[ \t`*\d.)"'-]{0,40})/y;
const ENDS_LINE = /[ \t`*.,"']*(?:$|[\r\n#<]|\/\/|-->)/y;
const FOLLOWS_WORD = /(?<=[\p{L},] )/uy;
const PRECEDES_WORD = /,? \p{Ll}/uy;
const IN_BLOCKQUOTE = /(?<=^> )/my;
/** Words that offer what follows them as an illustration. */
const OFFERS_EXAMPLE = /\b(?:examples?|for instance|if you|e\.g)\b/i;
/** A reply that opens with its calls goes on to explain them, unless it only says a line before the next. */
const LEAD_IN = /^[\s`]*[^\s`][^\n]{0,120}(?:\s*```\w*)?\s*$/;
/** Where a model that missed its stop token goes on to write the other side's turn. */
const INVENTED_TURN = /^[ \t]*(?:### Instruction|Observation|User|Human):/m;
/** A character that says something: neither punctuation between calls, nor a fence and its language. */
const PROSE = /(?<!```\w{0,12})[^\s,;.`"']|(?<=```\w{0,12})[^\w\s,;.`"']/;

/** Keeps the spans that are not meant for the user: the calls that the model is making, and the markup around them. */
export function select(text: string, spans: Span[], context: ReadContext, cautious: boolean): Span[] {
  const gaps = [...spans, undefined].map((span, at) => text.slice(spans[at - 1]?.end ?? 0, span?.start));
  const isAlone = !gaps.some((gap) => PROSE.test(gap));
  const isKnown = (span: Span): boolean => span.calls.some((call) => context.findTool(call.name));
  const hasKnown = spans.some(isKnown);

  /** Whether a span is made rather than shown. `prose` is the last that came before it. */
  function isMade(span: Span, prose: string, followsCalls: boolean): boolean {
    const { start, end, code } = span;
    const isBracketed = /[[{]/.test(text.charAt(start));
    if (isAlone) return span.isMarked || hasKnown || (!cautious && !code && span.calls.every(isWhole));
    const inSentence = matchesAt(FOLLOWS_WORD, text, start) && matchesAt(PRECEDES_WORD, text, end);
    if (span.isMarked)
      return cautious ? !code && !inSentence && !matchesAt(IN_BLOCKQUOTE, text, start) : code !== 'inline';
    if (cautious || !isKnown(span)) return false;
    if (OFFERS_EXAMPLE.test(prose.slice(-300))) return false;
    if (followsCalls && prose && !LEAD_IN.test(prose)) return false;
    if (isBracketed && code !== 'inline') return !inSentence;
    return matchesAt(STARTS_LINE, text, start) && matchesAt(ENDS_LINE, text, end);
  }

  const kept: Span[] = [];
  const made = new Set<string>();
  let prose = '';
  let hasCalls = false;
  let opensWithCalls = false;
  for (const [at, span] of spans.entries()) {
    const gap = gaps[at] ?? '';
    if (hasCalls && INVENTED_TURN.test(gap)) break;
    if (PROSE.test(gap)) prose = gap;
    if ((span.calls.length > 0 || span.isMarked) && !isMade(span, prose, opensWithCalls)) continue;
    // A model that explains its calls tends to write them out again.
    const calls = span.isMarked || !prose ? span.calls : span.calls.filter((call) => !made.has(identity(call)));
    for (const call of isAlone ? [] : calls) made.add(identity(call));
    kept.push({ ...span, calls });
    hasCalls ||= span.calls.length > 0;
    opensWithCalls ||= hasCalls && !prose;
  }
  return kept;
}

function identity({ name, args }: RawCall): string {
  return JSON.stringify([name, toJson(args)]);
}
