import type { Family } from './family.ts';

/** ReAct's `Action:` and `Action Input:`, and Cohere's lists of actions. */
export const action: Family = {
  opener: /^Action: *(?:(?<name>[\w.-]{1,128})\s+Action Input:|(?=\s*```json\s*\[))|<\|START_ACTION\|>/gm,
};
