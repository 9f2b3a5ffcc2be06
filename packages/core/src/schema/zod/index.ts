export { fromZod } from './from-zod.ts';
export { pathString } from './path-string.ts';
