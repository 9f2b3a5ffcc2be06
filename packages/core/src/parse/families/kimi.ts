import type { Family } from './family.ts';

/** Kimi K2's `functions.name:0`, when a server has stripped the tokens around it. */
export const kimi: Family = { opener: /\b(?<name>functions\.[\w.-]{1,128}:\d{1,9})(?=\s?\{)/g };
