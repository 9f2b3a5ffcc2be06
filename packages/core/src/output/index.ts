export { buildPath } from '../schema/path.ts';
export type { Violation, ViolationCode, ViolationSeverity } from '../schema/violation.ts';
export { createGuard, type Guard } from './create-guard.ts';
export {
  type DetectedSchema,
  detectSchema,
  isJSONSchema,
  isTypeBoxSchema,
  isZodSchema,
  type SchemaType,
} from './detect.ts';
export { type GuardToolsOptions, guard, guardTools, validate, validateOutput } from './guard.ts';
export { buildViolation, formatViolationMessage, formatViolationsForLLM, ValidationError } from './report.ts';
export type { CoercionConfig, FailureStrategy, GuardOptions, LLMValidationError, ValidationResult } from './types.ts';
