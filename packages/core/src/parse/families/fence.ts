import type { Family } from './family.ts';

/** A fence whose language says that it holds calls, as Gemma 3 and Gemini write. */
export const fence: Family = { opener: /(?=```tool_(?:code|calls?|use)\b)/g };
