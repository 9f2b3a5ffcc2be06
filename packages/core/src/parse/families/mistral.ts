import type { Family } from './family.ts';

/** `[TOOL_CALLS][{...}]`, and `[TOOL_CALLS]name[CALL_ID]id[ARGS]{...}` with or without the last two tokens. */
export const mistral: Family = {
  opener: /\[TOOL_CALLS\](?:\s*(?<name>[\w.:/-]{1,128})\s*(?:\[CALL_ID\]\w{0,64})?\[ARGS\])?/g,
};
