import { isJson, toJson } from '../base/to-json.ts';

/** Most results are plain data, and need no copy. */
function carried(result: unknown): unknown {
  try {
    if (isJson(result)) return result;
  } catch {
    // A getter threw, which toJson copes with.
  }
  return toJson(result);
}

/** A tool's result as text for a model: never empty, never over `maxChars` but for the notice, never a throw. */
export function resultText(result: unknown, maxChars: number): string {
  const json = carried(result);
  const text = typeof json === 'string' ? json : JSON.stringify(json);
  const isCut = text?.length > maxChars;
  if (text && !isCut && text !== json) return text;
  if (!text?.trim()) return '(no output)';
  // Providers refuse half a surrogate pair, which a cut, ours or the tool's, can leave.
  const shown = text.slice(0, maxChars).replace(/\p{Cs}/gu, '\ufffd');
  return isCut ? `${shown}\n[Cut off: only the first ${maxChars} of ${text.length} characters are shown.]` : shown;
}
