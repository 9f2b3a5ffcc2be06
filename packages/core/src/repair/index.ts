export { pathString } from '../schema/zod/path-string.ts';
export {
  type AnthropicDefinition,
  anthropicAdapter,
  type BaseDefinition,
  type OpenAIDefinition,
  openaiAdapter,
  type ToolAdapter,
} from './adapters.ts';
export type { Logger } from './log.ts';
export type { RelationalDefault, Repair, RepairOption, RepairRule } from './types.ts';
export { type WrapOptions, type WrappedTool, wrap } from './wrap.ts';
