import { headAndTail } from '../base/head-and-tail.ts';
import { isJson, toJson } from '../base/to-json.ts';
import { wellFormed } from '../base/well-formed.ts';

/** A tool's result as text for a model: never empty, never over `maxChars` but for the notice, never a throw. */
export function resultText(result: unknown, maxChars: number): string {
  // Most results are plain data, and need no copy.
  const json = isJson(result) ? result : toJson(result);
  const text = typeof json === 'string' ? json : JSON.stringify(json);
  if (!text?.trim()) return '(no output)';
  // JSON.stringify escapes half a character, but a tool's own text may hold one.
  return headAndTail(text === json ? wellFormed(text) : text, maxChars);
}
