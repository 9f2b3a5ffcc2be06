import { type Cursor, fail, failCutOff, matchesAt, take } from './cursor.ts';

const OPENER = /r?(?:"""|'''|["'])|[“”‘]|<\|"\|>|<escape>/y;
const CURLY: Record<string, string> = { '“': '”', '‘': '’' };
/** A string with nothing to think about, which is most of them. */
// oxlint-disable-next-line no-control-regex
const PLAIN = /"[^"\\\0-\x1f]*"(?=[,:}\]])/y;

const APOSTROPHE = /(?<=\p{L})['’]\p{L}/uy;
/** A quote that leans on the text after it, as the first of a pair does and the last of a string does not. */
const OPENS_QUOTATION = /(?<![\p{L}\d]).[^\s,:}\])+\\]/uy;
const BEFORE_KEY = /\s*(?::|,\s*["']?\w+["']?\s*[:=])/y;
const BEFORE_ITEM = /\s*[:,]\s*["']/y;

const ESCAPE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^])/g;
const SIMPLE: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };
const WINDOWS_PATH = /^(?:[a-z]:|\.\.?|%\w+%|\\(?=\\[\w.-]+\\))\\(?![^]*\\[\\"])/i;

/** Reads a string in any kind of quotes. Where none opens, gives `undefined` without failing. */
export function readString(cursor: Cursor, inList = false): string | undefined {
  const { text, at } = cursor;
  if (matchesAt(PLAIN, text, at)) {
    cursor.at = PLAIN.lastIndex;
    return text.slice(at + 1, cursor.at - 1);
  }
  const opener = take(cursor, OPENER);
  if (!opener) return undefined;
  if (opener !== '"') cursor.mended = true;
  const quote = CURLY[opener] ?? opener.replace('r', '');
  const isToken = quote[0] === '<';
  const start = cursor.at;
  let inQuotation = false;
  for (let end = text.indexOf(quote, start); end >= 0; end = text.indexOf(quote, end + 1)) {
    let slashes = 0;
    while (text[end - slashes - 1] === '\\') slashes++;
    if ((slashes % 2 && !isToken) || matchesAt(APOSTROPHE, text, end)) continue;
    cursor.at = end + quote.length;
    // Unescaped quotes are text only in pairs, and only while no pair could be the end of this value.
    if (inQuotation) {
      if (matchesAt(inList ? BEFORE_ITEM : BEFORE_KEY, text, cursor.at)) break;
      inQuotation = false;
    } else if (quote.length === 1 && matchesAt(OPENS_QUOTATION, text, end)) {
      inQuotation = cursor.mended = true;
    } else {
      const body = text.slice(start, end);
      return isToken || opener[0] === 'r' ? body : unescape(cursor, body);
    }
  }
  return cursor.at > start
    ? fail(cursor, 'ambiguous', 'A string is left open or has an unescaped quote')
    : failCutOff(cursor);
}

/** An escape that no language has shows that backslashes were not escaped, which casts doubt on the good ones. */
function unescape(cursor: Cursor, body: string): string | undefined {
  // oxlint-disable-next-line no-control-regex
  if (/[\0-\x1f]/.test(body)) cursor.mended = true;
  if (!body.includes('\\')) return body;
  // Without its doubled backslashes, each one that is left starts an escape.
  const single = body.replaceAll('\\\\', ' ');
  if (/\\(?!["/bfnrt]|u[\da-fA-F]{4})/.test(single)) {
    cursor.mended = true;
    if (WINDOWS_PATH.test(body)) return body;
  } else if (!cursor.mended) return JSON.parse(`"${body}"`) as string;
  const unescaped = /\\(?!["'/_bfnrt]|u[\da-fA-F]{4}|x[\da-fA-F]{2})/.test(single);
  if (unescaped && /\\[nrt][a-z]/.test(single)) return fail(cursor, 'ambiguous', 'A string has unescaped backslashes');
  const decodable = unescaped ? /["'/\\nrt]/ : /./;
  return body.replace(ESCAPE, (escape) => {
    const char = escape.charAt(1);
    if (escape.length > 2) return String.fromCharCode(Number.parseInt(escape.slice(2), 16));
    return decodable.test(char) ? (SIMPLE[char] ?? char) : escape;
  });
}
