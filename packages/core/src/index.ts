export type { Limits } from './base/limits.ts';
export { toJson } from './base/to-json.ts';
export { type ToolError, type ToolErrorCode, ToolFailure } from './base/tool-error.ts';
export type { ToolwardEvent, ToolwardListener } from './events/types.ts';
export type { HistoryFix } from './history/types.ts';
export type { InvalidOutputOption } from './output/check.ts';
export type { LoopOptions } from './policy/loops.ts';
export type { ApprovalDecision, ApprovalRequest, Policy, PolicyDecision, PolicyInput } from './policy/types.ts';
export type { RelationalDefault, Repair, RepairOption, RepairRule } from './repair/types.ts';
export type { BreakerSnapshot, CircuitState, ErrorClassification } from './retry/types.ts';
export { fromJsonSchema } from './schema/from-json-schema.ts';
export type { Infer } from './schema/infer.ts';
export type { JsonSchemaOptions } from './schema/json-schema/compile.ts';
export type { DescribedSchema } from './schema/standard.ts';
export type { AnySchema, JsonSchema } from './schema/types.ts';
export type { Violation, ViolationCode } from './schema/violation.ts';
export { createMemoryStore, type MemoryStoreOptions } from './state/memory-store.ts';
export type { Store } from './state/store.ts';
export { createToolbox } from './toolbox/create-toolbox.ts';
export { AgentError, type AgentOptions, type AgentResult, type ModelRequest, runAgent } from './toolbox/run-agent.ts';
export {
  type ContextOf,
  defineTool,
  type Execution,
  type ModelOutput,
  type Tool,
  type ToolConfig,
} from './toolbox/tool.ts';
export type {
  AcceptedCall,
  CheckedCall,
  CheckOptions,
  FailedCall,
  FinishedCall,
  Pending,
  Reply,
  RunOptions,
  Toolbox,
  ToolboxOptions,
  Turn,
} from './toolbox/types.ts';
