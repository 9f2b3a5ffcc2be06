import { messageOf } from '../../src/model/values.ts';
import { decodeText } from '../../src/trace/decode-text.ts';
import type { ExactJson } from './exact-json.ts';
import { findJsonFault } from './json-fault.ts';

export const MAX_INPUT_BYTES = 32 * 1024 * 1024;

/** A model writes calls in broken JSON too, but with none of the keys that a provider puts around them. */
const PROVIDER_KEY =
  /[{,]\s*["'“]?(role["'”]?\s*:\s*["'“](system|user|assistant|model|tool)\b|(messages|choices|candidates)["'”]?\s*:\s*\[)/;
const FENCED = /^(\s*)```(?:json[lc]?|ndjson)?[ \t]*(\n[\s\S]*)```\s*$/;
const EVENT_STREAM = /^\s*(?:(?:event|id|retry)?:.*\n+){0,20}data: ?\{/;

export interface Line {
  value: unknown;
  line: number;
}

export type Input =
  | { syntax: 'json'; value: unknown }
  /** `cutAt` is a last line that stops short, as that of a dropped stream does. */
  | { syntax: 'lines'; lines: Line[]; cutAt?: Error }
  /** `fault` says why it is not JSON, if it starts as if it was. */
  | { syntax: 'text'; fault?: Error }
  /** It is meant as a provider's JSON, and is not. */
  | { syntax: 'broken'; fault: Error };

function lineOfBadByte(bytes: Uint8Array): number {
  const text = new TextDecoder().decode(bytes);
  return text.slice(0, text.indexOf('\ufffd')).split('\n').length;
}

/** The text of a paste or a file, without a byte-order mark and with plain line ends. */
export function textOfInput(input: string | Uint8Array): string {
  if (input.length > MAX_INPUT_BYTES) throw new Error('It is larger than 32 MiB.');
  try {
    const text = typeof input === 'string' ? input : decodeText(input);
    return text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');
  } catch (cause) {
    const reason = messageOf(cause);
    const place = reason.includes('not valid UTF-8') ? ` at line ${lineOfBadByte(input as Uint8Array)}` : '';
    throw new Error(`The file cannot be read${place}: ${reason}`, { cause });
  }
}

function faultIn(text: string, firstLine = 1): Error {
  const fault = findJsonFault(text);
  if (!fault) return new Error(`Line ${firstLine}: the JSON nests too deeply.`);
  return new Error(`Line ${firstLine + fault.line - 1}, column ${fault.column}: ${fault.cause}`);
}

function tryParse(text: string, json: ExactJson): { value: unknown } | undefined {
  try {
    return { value: json.parse(text) };
  } catch {
    return undefined;
  }
}

function readLines(rows: string[], json: ExactJson): Input {
  const last = rows.findLastIndex((row) => row.trim());
  const lines: Line[] = [];
  for (const [index, row] of rows.entries()) {
    if (!row.trim()) continue;
    // Files that were joined bring their byte-order marks along.
    const parsed = tryParse(row.replace(/^\ufeff/, ''), json);
    if (parsed) lines.push({ ...parsed, line: index + 1 });
    else if (index === last && lines.length) return { syntax: 'lines', lines, cutAt: faultIn(row, index + 1) };
    else return { syntax: 'broken', fault: faultIn(row, index + 1) };
  }
  return { syntax: 'lines', lines };
}

/** An event's JSON in the columns where it stood, and nothing of the other fields. */
const eventData = (row: string): string => (/^\s*data:(?!\s*\[DONE\])/.test(row) ? row.replace('data:', '     ') : '');

/** Tells JSON, JSON Lines, server-sent events and plain text apart. */
export function readInput(given: string, json: ExactJson): Input {
  const text = PROVIDER_KEY.test(given) ? given.replace(FENCED, '$1$2') : given;
  const whole = tryParse(text, json);
  if (whole) return { syntax: 'json', ...whole };

  const rows = text.split('\n');
  if (EVENT_STREAM.test(text)) return readLines(rows.map(eventData), json);
  if (!/^\s*[[{]/.test(text)) {
    if (!PROVIDER_KEY.test(text)) return { syntax: 'text' };
    const line = text.slice(0, text.search(/\S/)).split('\n').length;
    const advice = 'Remove it, or choose the Text format if the model wrote it.';
    return { syntax: 'broken', fault: new Error(`Line ${line}: other text comes before the JSON. ${advice}`) };
  }

  // A broken first line must not hide that the others are JSON Lines.
  const [first = '', second = ''] = rows.filter((row) => row.trim());
  const isLines = [first, second].some((row) => /^\ufeff?\{/.test(row) && !findJsonFault(row)) && /^\s*\{./.test(first);
  const input: Input = isLines ? readLines(rows, json) : { syntax: 'broken', fault: faultIn(text) };
  return input.syntax === 'broken' && !PROVIDER_KEY.test(text) ? { ...input, syntax: 'text' } : input;
}
