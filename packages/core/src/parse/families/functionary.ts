import type { Family } from './family.ts';

/** `>>>name` or `<|recipient|>name`, with the arguments on the next line. The recipient `all` is the user. */
export const functionary: Family = {
  opener:
    /(?:>>>|(?:<\|from\|>assistant\n)?<\|recipient\|>)(?!all\n)(?<name>[\w.-]{1,128})\n(?:<\|content\|>)?(?=\s*\{)/g,
};
