export type { PolicyDecision } from '../policy/types.ts';
export type { Infer as SchemaArgs } from '../schema/infer.ts';
export { parseAnthropicToolCall, parseOpenAIToolCall, type ToolCallEnvelope, type ToolCallFormat } from './envelope.ts';
export { guardAndExecute, guardToolCall } from './guard.ts';
export { createRegistry, type Registry, type ToolEntry, type ToolPolicy } from './registry.ts';
export type {
  AttemptEvent,
  CircuitBreakerEvent,
  ErrorCode,
  GuardAndExecuteParams,
  GuardAndExecuteResult,
  GuardFailure,
  GuardParams,
  GuardResult,
  GuardSuccess,
} from './types.ts';
