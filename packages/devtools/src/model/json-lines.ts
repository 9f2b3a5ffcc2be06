/** One line of indented JSON. */
export interface JsonLine {
  depth: number;
  /** With its quotes. */
  key?: string | undefined;
  text: string;
  kind: 'string' | 'literal' | 'bracket';
  comma: boolean;
  /** The path of the value that starts on this line, as repairs and violations spell it. */
  path?: string;
}

/** Characters that reorder text are spelled out, so that an approver reads the arguments as the tool will. */
function literal(value: unknown): string {
  const json = JSON.stringify(value) ?? 'undefined';
  return json.replace(/[\u202a-\u202e\u2066-\u2069]/g, (control) => `\\u${control.charCodeAt(0).toString(16)}`);
}

export function jsonLines(root: unknown): JsonLine[] {
  const lines: JsonLine[] = [];

  function write(value: unknown, path: string, depth: number, comma: boolean, key?: string): void {
    const members = typeof value === 'object' && value !== null ? Object.entries(value) : undefined;
    if (!members?.length) {
      const kind = members ? 'bracket' : typeof value === 'string' ? 'string' : 'literal';
      lines.push({ depth, key, text: literal(value), kind, comma, path });
      return;
    }
    const isList = Array.isArray(value);
    lines.push({ depth, key, text: isList ? '[' : '{', kind: 'bracket', comma: false, path });
    members.forEach(([name, member], index) => {
      const step = isList ? `[${name}]` : /^[a-z_]\w*$/i.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
      write(member, path + step, depth + 1, index < members.length - 1, isList ? undefined : literal(name));
    });
    lines.push({ depth, text: isList ? ']' : '}', kind: 'bracket', comma });
  }

  write(root, '$', 0, false);
  return lines;
}
