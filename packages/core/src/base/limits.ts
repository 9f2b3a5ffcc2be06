/** Bounds on what a model can make the toolbox read. Past one, calls are refused with `LIMIT_EXCEEDED`. */
export interface Limits {
  /** Characters of text and arguments in one reply. @default 8_388_608 */
  maxReplyChars: number;
  /** Nesting of arrays and objects in a call's arguments. @default 128 */
  maxDepth: number;
  /** Calls in one reply. @default 256 */
  maxCalls: number;
}

export const DEFAULT_LIMITS: Limits = { maxReplyChars: 8_388_608, maxDepth: 128, maxCalls: 256 };
