import { isEqual } from '../base/equal.ts';
import { type JsonObject, setKey } from '../base/object.ts';
import { type Cursor, fail, failExpecting, peek, skip, take } from './cursor.ts';
import { readString } from './string.ts';

const SHORT_INTEGER = /(?:0|-?[1-9]\d{0,14})(?=[,}\]])/y;
const NUMBER = /[+-]?(?:(?:0|[1-9]\d*(?:_\d{3}){0,9})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?![\w.]|\/\/\d)/iy;
const STRICT_NUMBER = /^-?\d+(?:\.\d|e|$)/i;
/** Its plus is no sign, and a number would lose it. */
const PHONE_NUMBER = /^\+\d{8,15}$/;
const PARENTHESES = /[()\s]/g;
const WORD = /(?:[Tt]rue|[Ff]alse|null|None|TRUE|FALSE|NULL)\b/y;
const PLAIN_KEY = /\w+(?=[:=])/y;
const BARE_KEY = /[\p{IDC}$][\p{IDC}$.\\-]{0,255}["']?/uy;

/** Reads one JSON, JavaScript or Python literal that nests at most `depth` deep, and stops after it. */
export function readLiteral(cursor: Cursor, depth: number, inList = false): unknown {
  const char = peek(cursor);
  if (char === '{' || char === '[' || char === '(') {
    if (depth < 1) return fail(cursor, 'too-deep', 'The value is nested too deeply');
    cursor.at++;
    // The cap keeps a generous limit from overflowing the stack.
    const left = Math.min(depth, 1000) - 1;
    if (char !== '{') return readItems(cursor, left, char === '[' ? ']' : ')');
    if (peek(cursor) !== '{') return readMembers(cursor, left, '}');
    // Braces doubled, as in a template that was never filled in.
    cursor.mended = true;
    const inner = readLiteral(cursor, left);
    return peek(cursor) === '}' ? close(cursor, inner) : failExpecting(cursor, '}');
  }
  if (char <= '9' && char >= '+') return readNumber(cursor);
  if (char >= 'F' && skip(cursor, WORD)) {
    if (char < 'a') cursor.mended = true;
    return char === 'n' || char === 'N' ? null : char === 't' || char === 'T';
  }
  return readString(cursor, inList) ?? failExpecting(cursor, 'a JSON value');
}

/** Reads the value of a key or an item of a list, and notes how a number is written. */
export function readMember(cursor: Cursor, depth: number, key: string | number): unknown {
  peek(cursor);
  const start = cursor.at;
  const value = readLiteral(cursor, depth, typeof key === 'number');
  if (typeof value === 'number' || typeof value === 'bigint') {
    cursor.numerals?.push({ key, text: cursor.text.slice(start, cursor.at).replace(PARENTHESES, '') });
  }
  return value;
}

function readNumber(cursor: Cursor): number | bigint | string | undefined {
  const integer = take(cursor, SHORT_INTEGER);
  if (integer) return Number(integer);
  let literal = take(cursor, NUMBER);
  if (literal && !STRICT_NUMBER.test(literal)) {
    cursor.mended = true;
    literal = literal.replaceAll('_', '');
  }
  if (literal && PHONE_NUMBER.test(literal)) return literal;
  const number = Number(literal);
  if (!literal || !Number.isFinite(number)) return failExpecting(cursor, 'a finite number');
  if (literal.length < 16 || /[.e]/i.test(literal)) return number;
  const exact = BigInt(literal);
  return exact === BigInt(number) && `${exact}` === `${number}` ? number : exact;
}

/** Reads `key: value` or `key=value` pairs up to `closer`, and stops after it. */
export function readMembers(cursor: Cursor, depth: number, closer: string): JsonObject | undefined {
  const object: JsonObject = {};
  if (peek(cursor) === ',') {
    cursor.mended = true;
    cursor.at++;
  }
  for (let more = peek(cursor) !== closer; more; more = hasMore(cursor, closer)) {
    const key = readString(cursor) ?? readBareKey(cursor);
    if (key === undefined) return undefined;
    const separator = peek(cursor);
    if (separator === '=') cursor.mended = true;
    else if (separator !== ':') return failExpecting(cursor, 'a colon');
    cursor.at++;
    const value = readMember(cursor, depth, key);
    if (value === undefined) return undefined;
    if (Object.hasOwn(object, key) && !isEqual(object[key], value)) {
      return fail(cursor, 'ambiguous', `The key "${key.slice(0, 40)}" has two values`);
    }
    setKey(object, key, value);
  }
  return close(cursor, object);
}

function readBareKey(cursor: Cursor): string | undefined {
  if (cursor.failure) return undefined;
  cursor.mended = true;
  return take(cursor, PLAIN_KEY) ?? take(cursor, BARE_KEY)?.replace(/["'\\]/g, '') ?? failExpecting(cursor, 'a key');
}

function readItems(cursor: Cursor, depth: number, closer: string): unknown {
  const items: unknown[] = [];
  let end = 0;
  for (let more = peek(cursor) !== closer; more; more = hasMore(cursor, closer)) {
    const item = readMember(cursor, depth, items.length);
    if (item === undefined) return undefined;
    items.push(item);
    end = cursor.at;
  }
  if (closer === ']') return close(cursor, items);
  cursor.mended = true;
  // `(1)` is a number in brackets; `(1,)` is a tuple.
  return close(cursor, items.length === 1 && !cursor.text.slice(end, cursor.at).includes(',') ? items[0] : items);
}

/** Moves over the comma after a member, and tells whether another follows. */
function hasMore(cursor: Cursor, closer: string): boolean {
  const end = cursor.at;
  const char = peek(cursor);
  if (char === closer) return false;
  if (char === ',') {
    cursor.at++;
    if (peek(cursor) !== closer) return true;
    cursor.mended = true;
    return false;
  }
  cursor.mended = true;
  // A comma may be missing, but `[12 500]` and `[1 -2]` may each be one number.
  if (char === '{' || (cursor.at > end && /["'[a-z_]/i.test(char))) return true;
  return failExpecting(cursor, `a comma or ${closer}`) ?? false;
}

function close<T>(cursor: Cursor, value: T): T | undefined {
  if (cursor.failure) return undefined;
  cursor.at++;
  return value;
}
