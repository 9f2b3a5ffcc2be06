import type { Family } from './family.ts';

/** gpt-oss: a message with a recipient, before or after its channel. A server may have stripped the tokens. */
export const harmony: Family = {
  opener:
    /(?:(?:<\|start\|>)?assistant ?)?(?:(?:<\|channel\|>)?(?:commentary|analysis) ?)?to=(?=functions\.|[^\n=]{0,200}<\|message)(?<name>[\w.-]{1,128})(?:\s{0,4}(?:<\|(?:channel|constrain)\|>|commentary|analysis|json|code)){0,5}\s{0,4}(?:<\|message\|>|(?=\{|<[|\w]{0,12}$|$))/g,
};
