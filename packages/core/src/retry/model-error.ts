import { type ToolError, toolError } from '../base/tool-error.ts';
import { orUndefined } from './evidence.ts';
import { redactText } from './redact.ts';
import type { ErrorClassification } from './types.ts';

const MAX_MESSAGE_CHARS = 2000;
/** Far more than is shown, so that the cut does not split a secret that would be. */
const MAX_READ_CHARS = 100_000;

export const CHECK_FIRST = 'Check if it took effect before retrying';

/** What a `ToolFailure` tells the model. It goes by the name, since another bundle has another class. */
export function chosenError(thrown: unknown): ToolError | undefined {
  const failure = thrown as { name: unknown; toolError?: ToolError };
  return orUndefined(() => (failure.name === 'ToolFailure' ? failure.toolError : undefined));
}

/** The failure's own words, fit for a model. */
export function safeMessage(failure: ErrorClassification): string {
  return redactText(String(failure.message).slice(0, MAX_READ_CHARS)).slice(0, MAX_MESSAGE_CHARS);
}

/** A failure that may pass. A known wait is given in words too. */
function passing(code: string, message: string, suggestion: string, retryAfterMs?: number): ToolError {
  const error = toolError(code, message, suggestion, true);
  if (!retryAfterMs) return error;
  return { ...error, message: `${message}. Retry in ${Math.ceil(retryAfterMs / 1000)} s`, retryAfterMs };
}

/** What the model is told of a failure when repeating the call does no harm. */
export function modelError(failure: ErrorClassification): ToolError {
  const { category, retryAfterMs } = failure;
  if (category === 'non-retriable')
    return toolError('INVALID_REQUEST', safeMessage(failure), 'Check the tool arguments');
  if (category === 'rate-limited')
    return passing(
      'RATE_LIMITED',
      'Rate limit exceeded',
      'Wait before retrying or reduce request frequency',
      retryAfterMs,
    );
  if (category === 'retriable')
    return passing('SERVICE_UNAVAILABLE', 'Service temporarily unavailable', 'Retry the operation', retryAfterMs);
  if (category === 'timeout')
    return passing('TIMEOUT', 'Request timed out', 'Try again or reduce payload size', retryAfterMs);
  return passing(
    'UNKNOWN_ERROR',
    'An unexpected error occurred',
    'Retry once; if it persists, report the issue',
    retryAfterMs,
  );
}

/** What the model is told when a tool that is not idempotent may have done its work. */
export function outcomeUnknown(failure: ErrorClassification): ToolError {
  return toolError('OUTCOME_UNKNOWN', `Outcome unknown: ${safeMessage(failure)}`, CHECK_FIRST);
}

export function circuitOpen(waitMs: number): ToolError {
  return passing('CIRCUIT_OPEN', 'Circuit breaker is open', 'Wait before retrying', waitMs);
}
