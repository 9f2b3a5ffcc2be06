import { type Cursor, fail } from './cursor.ts';

const ESCAPE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^])/g;
const CONTROLS: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };
const NOT_JSON = /\\(?!["/bfnrt]|u[\da-fA-F]{4})/;
/** Neither JSON's, nor Python's `\'` and `\x41`, nor Markdown's `\_`. */
const NO_ESCAPE = /\\(?!["'/_bfnrt]|u[\da-fA-F]{4}|x[\da-fA-F]{2})/;
const WINDOWS_PATH = /^(?:[a-z]:|\.\.?|%\w+%|\\(?=\\[\w.-]+\\))\\(?!\\|[^]*\\[\\"])/i;
/** Shows that the backslashes are a pattern's, and not those of a path or a formula, where `\n` may start a word. */
const CHARACTER_CLASS = /\\[dsw](?![\w\\]|\.\w)/;
/** From this length on, `JSON.parse` saves more than it costs when it throws. */
const LONG = 500;

/** Undoes a string's escapes. A backslash that escapes nothing casts doubt on those that seem to, as in `D:\Work\new`. */
export function unescape(cursor: Cursor, body: string): string | undefined {
  const hasLines = body.includes('\n');
  const hasEscapes = body.includes('\\');
  cursor.mended ||= hasLines;
  if (hasEscapes && body.length > LONG && !(hasLines && /\\\n/.test(body))) {
    try {
      return JSON.parse(`"${body.replaceAll('\n', '\\n')}"`) as string;
    } catch {}
  }
  // oxlint-disable-next-line no-control-regex
  cursor.mended ||= /[\0-\x1f]/.test(body);
  if (!hasEscapes) return body;
  const undoubled = body.replaceAll('\\\\', ' ');
  if (NOT_JSON.test(undoubled)) {
    cursor.mended = true;
    if (WINDOWS_PATH.test(body)) return body;
  }
  if (/\\u(?![\da-f]{4})\d/i.test(undoubled)) return fail(cursor, 'syntax', 'A string has a broken escape');
  const isRaw = NO_ESCAPE.test(undoubled);
  if (isRaw && /\\[nrt][a-z]/.test(undoubled) && !CHARACTER_CLASS.test(undoubled)) {
    return fail(cursor, 'ambiguous', 'A string has unescaped backslashes');
  }
  return body.replace(ESCAPE, (escape) => {
    const char = escape.charAt(1);
    if (escape.length > 2) return String.fromCharCode(Number.parseInt(escape.slice(2), 16));
    // In a pattern or a formula, `\b` and `\f` are no control characters.
    return isRaw && !`"'/\\nrt`.includes(char) ? escape : (CONTROLS[char] ?? char);
  });
}
