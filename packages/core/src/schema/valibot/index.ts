export { fromValibot } from './from-valibot.ts';
export { pathString } from './path-string.ts';
