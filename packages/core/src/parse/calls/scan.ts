import type { RawCall, ReadContext } from '../../formats/format.ts';
import { type Cursor, cursorAt, matchesAt, take } from '../cursor.ts';
import type { Family } from '../families/family.ts';
import { FAMILIES } from '../families/list.ts';
import { readNamedCall } from './named.ts';
import { cutOffCall, isWhole, unreadable } from './outcome.ts';
import { ASIDE, REASONING_END, skipAside } from './reasoning.ts';
import { readSequence } from './sequence.ts';

/** A stretch of a reply that may not be meant for the user: calls, or with none, reasoning and a template's tokens. */
export interface Span {
  start: number;
  end: number;
  calls: RawCall[];
  /** Markup says that these are calls. */
  isMarked?: boolean;
  /** It stands in a fence or between backticks. */
  code?: 'fence' | 'inline' | undefined;
}

const CODE = /`{3,}|~{3,}|``?[^`\n]+``?/g;
const UNMARKED =
  /\[(?=\s*(?:[{#]|[[("'`]{0,2}[a-z_][\w.\\-]*[("'{:]))|\{(?=\s*["'“]?\w[\w.-]*["'”]?\s*:)|(?<![\w.\\-])[a-z_][\w.\\-]*(?=["']?\(|[ :]?\n?\{)/gi;
const TOKEN =
  /<\|start\|>assistant|<\|channel\|>\w{1,20}\s?<\|message\|>|<[|｜]\/?[\w▁]{1,40}[|｜]?>|<\/s>|<end_of_turn>|(?:^|>>>)all\n(?<=>all\n|^all\n(?=[^]{0,2000}>>>))/g;
const CLOSER =
  /\s*(?:<\/[\w:|｜-]{0,30}(?:function|tool|invoke)[\w-]{0,12}>|<[|｜]?[\w▁]{0,20}(?:end|suffix)[\w▁]{0,20}[|｜]?>|<tool_call\|>|\[END_TOOL_REQUEST\]|\[\/TOOL_CALLS\])|;/iy;

/** Finds all that looks like a call, in one pass. What a call or reasoning quotes is passed over with it. */
export function scan(text: string, context: ReadContext): Span[] {
  const cursor = cursorAt(text);
  const patterns = [...FAMILIES.map((family) => family.opener), ASIDE, REASONING_END, TOKEN, CODE, UNMARKED];
  const nextMatch = createSearch(text, patterns);
  let spans: Span[] = [];
  let hasReasoned = false;
  let fence = '';
  let inlineEnd = 0;

  for (let found = nextMatch(0); found; found = nextMatch(cursor.at)) {
    const [index, match] = found;
    const pattern = patterns[index];
    const family = FAMILIES[index];
    const start = match.index;
    const code = start < inlineEnd ? 'inline' : fence ? 'fence' : undefined;
    cursor.at = start + match[0].length;

    if (family || pattern === UNMARKED) {
      const calls = family ? readMarked(cursor, context, family, match) : readUnmarked(cursor, context, start);
      const lastRead = cursor.at;
      while (calls && take(cursor, CLOSER));
      // A lone `</function>` is markup enough: the opening tag was lost.
      const isMarked = !!family || /<\/(?:function|tool_call)>/.test(text.slice(lastRead, cursor.at));
      // A draft that breaks off may have run over the end of the reasoning that it stands in.
      if (!hasReasoned && calls?.some((call) => !isWhole(call) && matchesAt(REASONING_END, call.source ?? '', 0))) {
        spans = [];
      }
      if (calls) spans.push({ start, end: cursor.at, calls, isMarked, code });
      cursor.at = Math.max(cursor.at, start + 1);
    } else if (pattern === CODE) {
      if (code === 'inline' || /[^`~]/.test(match[0])) {
        if (!code) inlineEnd = cursor.at;
        cursor.at = start + 1;
      } else if (!fence) fence = match[0];
      else if (match[0].startsWith(fence)) fence = '';
    } else if (pattern === REASONING_END) {
      if (code === 'inline') continue;
      if (!hasReasoned) spans = [];
      spans.push({ start: hasReasoned ? start : 0, end: cursor.at, calls: [] });
      hasReasoned = true;
      fence = '';
    } else if (!code) {
      if (pattern === ASIDE) skipAside(cursor, match);
      hasReasoned ||= pattern === ASIDE;
      spans.push({ start, end: cursor.at, calls: [] });
    }
  }
  return spans;
}

/** Gives the first match of any pattern from a place on. A match is kept until it is passed, so no text is searched twice. */
function createSearch(text: string, patterns: RegExp[]): (from: number) => [number, RegExpExecArray] | undefined {
  const matches: (RegExpExecArray | null | undefined)[] = [];
  return (from) => {
    let first: [number, RegExpExecArray] | undefined;
    for (const [index, pattern] of patterns.entries()) {
      let match = matches[index];
      if (match === undefined || (match && match.index < from)) {
        pattern.lastIndex = from;
        match = matches[index] = pattern.exec(text);
      }
      if (match && (!first || match.index < first[1].index)) first = [index, match];
    }
    return first;
  };
}

function readUnmarked(cursor: Cursor, context: ReadContext, start: number): RawCall[] | undefined {
  const opener = cursor.text.slice(start, cursor.at).replaceAll('\\', '');
  if (/^\w/.test(opener) && !context.findTool(opener)) return undefined;
  cursor.at = start;
  const calls = readSequence(cursor, context, false);
  return calls.length > 0 ? calls : undefined;
}

/** Gives no calls for markup that wraps other markup, and nothing for markup that is only mentioned. */
function readMarked(
  cursor: Cursor,
  context: ReadContext,
  family: Family,
  opener: RegExpExecArray,
): RawCall[] | undefined {
  const { text } = cursor;
  const start = opener.index;
  const name = opener.groups?.name;
  if (name) {
    const isMention = matchesAt(/[`.,]| [a-z]/y, text, cursor.at) && !matchesAt(/```|(?<=Input:)/y, text, cursor.at);
    if (isMention) return undefined;
    const { repairs, ...call } = readNamedCall(cursor, context, name, start);
    return [repairs && !family.hasOwnSyntax ? { ...call, repairs } : call];
  }
  const end = cursor.at;
  const isFenced = take(cursor, /\s*(?:```\w*\s*)?/y)?.includes('`');
  const body = cursor.at;
  const calls = readSequence(cursor, context, true);
  if (isFenced) take(cursor, /\s*```/y);
  if (calls.length > 0 || cursor.at > body) return calls;
  if (matchesAt(/(?:[<[][^>\n]{0,200})?$/y, text, body)) return [cutOffCall(cursor, start)];
  if (text[body] === '<') return calls;
  if (take(cursor, /[^<`]{1,2000}<\/tool_call>/y) && !matchesAt(/(?<=\w )/y, text, start)) {
    return [{ name: '', args: {}, source: text.slice(start, cursor.at), error: unreadable('It names no tool.') }];
  }
  cursor.at = end;
  return undefined;
}
