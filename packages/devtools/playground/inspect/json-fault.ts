const SPACE = /[ \t\r\n]*/y;
// oxlint-disable-next-line no-control-regex -- JSON forbids these characters in a string.
const STRING_PIECE = /[^"\\\u0000-\u001f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y;
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;

/** The usual causes, by what stands where JSON ends. */
const CAUSES: [RegExp, string][] = [
  [/^('|True|False|None)/, 'this is Python or JavaScript, not JSON. Print it with json.dumps or JSON.stringify'],
  [/^[“”„‘’]/, 'a typographic quote stands where JSON needs a straight one'],
  [/^\/[/*]/, 'JSON has no comments'],
  [/^(\.\.\.|…|\[Object|Object\]|Array\])/, 'a logger left a part out here'],
  [/^[\u00a0\u200b\ufeff]/, 'an invisible character, such as a no-break space, stands between values'],
];

export interface JsonFault {
  line: number;
  column: number;
  cause: string;
}

/** Where and why `text` is not JSON. Engines word this differently, and often leave the place out. */
export function findJsonFault(text: string): JsonFault | undefined {
  const closers: string[] = [];
  let at = 0;

  function take(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }
  function peek(): string | undefined {
    take(SPACE);
    return text[at];
  }
  function fault(cause: string): JsonFault {
    const isCut = !text.slice(at).trim();
    const before = isCut ? text.trimEnd() : text.slice(0, at);
    return {
      line: before.split('\n').length,
      column: before.length - before.lastIndexOf('\n'),
      cause: isCut ? 'the JSON stops before it is closed. Was it cut off?' : `${cause}.`,
    };
  }
  function expected(what: string): JsonFault {
    const rest = text.slice(at, at + 20).split(/[\r\n]/)[0] ?? '';
    return fault(CAUSES.find(([sign]) => sign.test(rest))?.[1] ?? `expected ${what}, but found ${rest}`);
  }
  function readString(): JsonFault | undefined {
    for (at++; take(STRING_PIECE); );
    if (take(/"/y)) return undefined;
    return fault(text[at] === '\\' ? 'a backslash starts no valid escape' : 'a string holds a raw line break or tab');
  }
  function readKey(): JsonFault | undefined {
    if (peek() !== '"') return expected('a key in double quotes');
    return readString() ?? (peek() && take(/:/y) ? undefined : expected('a colon'));
  }
  /** Steps over closers and a comma, to where the next member starts. */
  function readSeparator(): JsonFault | undefined {
    for (; closers.length && peek() === closers.at(-1); at++) closers.pop();
    if (!closers.length) return peek() === undefined ? undefined : expected('the end of the JSON');
    if (peek() !== ',') return expected(`a comma or ${closers.at(-1)}`);
    at++;
    return peek() === closers.at(-1) ? fault(`a comma stands before this ${closers.at(-1)}`) : undefined;
  }

  do {
    const badKey = closers.at(-1) === '}' ? readKey() : undefined;
    if (badKey) return badKey;
    const first = peek();
    if (first === '{' || first === '[') {
      at++;
      closers.push(first === '{' ? '}' : ']');
      if (peek() !== closers.at(-1)) continue;
    } else {
      const badValue = first === '"' ? readString() : take(LITERAL) ? undefined : expected('a value');
      if (badValue) return badValue;
    }
    const badSeparator = readSeparator();
    if (badSeparator) return badSeparator;
  } while (closers.length);
  return undefined;
}
