/** Why a value could not be read. */
export interface ReadFailure {
  ok: false;
  reason: 'cut-off' | 'syntax' | 'ambiguous' | 'too-deep';
  /** A sentence for the model, with the cause and the place. */
  message: string;
}

/** A place in a text. Readers move it, and give `undefined` once they have failed: throwing costs more than reading. */
export interface Cursor {
  readonly text: string;
  at: number;
  /** Whether anything read so far was not strict JSON. */
  mended: boolean;
  failure: ReadFailure | undefined;
}

const FILLER = /[\s\u200b]+|\\[nrt]|(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/y;
const LAST_TOKEN = /[\w.+<|"\\/-]{0,32}$/y;

export function cursorAt(text: string, at = 0): Cursor {
  return { text, at, mended: false, failure: undefined };
}

/** Whether the sticky `pattern` matches at `at`. */
export function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

/** Moves over what the sticky `pattern` matches, and gives it. */
export function take(cursor: Cursor, pattern: RegExp): string | undefined {
  const { text, at } = cursor;
  if (!matchesAt(pattern, text, at)) return undefined;
  cursor.at = pattern.lastIndex;
  return text.slice(at, cursor.at);
}

/** Moves over spaces and comments, and gives the next character, or `''` at the end. */
export function peek(cursor: Cursor): string {
  for (;;) {
    const char = cursor.text.charAt(cursor.at);
    if (char === ' ' || char === '\n' || char === '\t' || char === '\r') cursor.at++;
    else if (mayBeFiller(char.charCodeAt(0)) && take(cursor, FILLER)) cursor.mended = true;
    else return char;
  }
}

/** Spares most tokens the pattern: only `#`, `/`, `\` and odd spaces start filler. */
function mayBeFiller(code: number): boolean {
  return code === 35 || code === 47 || code === 92 || code < 32 || code > 126;
}

export function fail(cursor: Cursor, reason: ReadFailure['reason'], cause: string): undefined {
  const { text, at } = cursor;
  const place = `${text.slice(Math.max(at - 20, 0), at)}${text.slice(at, at + 20)}`;
  cursor.failure = { ok: false, reason, message: `${cause} near \`${place}\`.` };
  return undefined;
}

export function failCutOff(cursor: Cursor): undefined {
  cursor.at = cursor.text.length;
  return fail(cursor, 'cut-off', 'The text is cut off');
}

/** Fails for want of `wanted`, which is a cut when no more than a piece of a token is left. */
export function failExpecting(cursor: Cursor, wanted: string): undefined {
  return matchesAt(LAST_TOKEN, cursor.text, cursor.at)
    ? failCutOff(cursor)
    : fail(cursor, 'syntax', `Expected ${wanted}`);
}
