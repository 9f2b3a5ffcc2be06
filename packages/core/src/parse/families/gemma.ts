import type { Family } from './family.ts';

/** Gemma 4 and FunctionGemma: `call:name{key:value}`, with tokens for quotes. */
export const gemma: Family = {
  opener: /(?:(?:<\|tool_call>|<start_function_call>)\s*|(?:^|(?<=\}))(?=\S{1,133}\{))call:(?<name>[\w.:/-]{1,128})/gm,
  hasOwnSyntax: true,
};
