import { toJson } from '../base/to-json.ts';

/** A tool's result as text for a model: never empty, never over `maxChars` but for the notice, never a throw. */
export function resultText(result: unknown, maxChars: number): string {
  const json = typeof result === 'string' ? result : toJson(result);
  const text = typeof json === 'string' ? json : JSON.stringify(json);
  if (!text?.trim()) return '(no output)';
  const isCut = text.length > maxChars;
  if (!isCut && typeof json !== 'string') return text;
  // Providers refuse half a surrogate pair, which a cut, ours or the tool's, can leave.
  const shown = text.slice(0, maxChars).replace(/\p{Cs}/gu, '\ufffd');
  return isCut ? `${shown}\n[Cut off: only the first ${maxChars} of ${text.length} characters are shown.]` : shown;
}
