import type { Family } from './family.ts';

/** The tokens of Llama 3 and 4, of InternLM, and Phi's `functools`. */
export const llama: Family = {
  opener: /<\|python_(?:tag|start)\|>|<\|action_start\|>\s*<\|plugin\|>|\bfunctools(?=\[\s*\{)/g,
};
