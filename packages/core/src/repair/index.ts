export { pathString } from '../schema/zod/path-string.ts';
export { anthropicAdapter, type BaseDefinition, openaiAdapter, type ToolAdapter } from './adapters.ts';
export type { Logger } from './log.ts';
export type { RelationalDefault, Repair, RepairOption, RepairRule } from './types.ts';
export { type WrapOptions, type WrappedTool, wrap } from './wrap.ts';
