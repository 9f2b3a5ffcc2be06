import { type ToolError, toolError } from '../base/tool-error.ts';
import { orUndefined } from './evidence.ts';
import { redactText } from './redact.ts';
import type { ErrorClassification } from './types.ts';

const MAX_MESSAGE_CHARS = 2000;

export const CHECK_FIRST = 'Check whether it took effect before you repeat it';

/** What a `ToolFailure` tells the model. It goes by the name, since another bundle has another class. */
export function chosenError(thrown: unknown): ToolError | undefined {
  return orUndefined(() => {
    const { name, toolError: chosen } = thrown as { name: unknown; toolError?: ToolError };
    return name === 'ToolFailure' ? chosen : undefined;
  });
}

/** The failure's own words, fit for a model. */
export function safeMessage({ message }: ErrorClassification): string {
  const text = redactText(String(message));
  return text.length > MAX_MESSAGE_CHARS ? `${text.slice(0, MAX_MESSAGE_CHARS)}...` : text;
}

/** Adds a wait to an error, in words too. */
export function withWait(error: ToolError, retryAfterMs: number | undefined): ToolError {
  if (!retryAfterMs) return error;
  return { ...error, message: `${error.message}. Retry in ${Math.ceil(retryAfterMs / 1000)} s`, retryAfterMs };
}

/** What the model is told of a failure when repeating the call does no harm. */
export function modelError(failure: ErrorClassification): ToolError {
  if (failure.category === 'non-retriable') {
    return toolError('INVALID_REQUEST', safeMessage(failure), 'Check the tool arguments');
  }
  const wordings: Record<string, [code: string, message: string, suggestion: string]> = {
    'rate-limited': ['RATE_LIMITED', 'Rate limit exceeded', 'Wait before retrying or reduce request frequency'],
    retriable: ['SERVICE_UNAVAILABLE', 'Service temporarily unavailable', 'Retry the operation'],
    timeout: ['TIMEOUT', 'Request timed out', 'Try again or reduce payload size'],
  };
  const [code, message, suggestion] = wordings[failure.category] ?? [
    'UNKNOWN_ERROR',
    'An unexpected error occurred',
    'Retry once; if it persists, report the issue',
  ];
  return withWait(toolError(code, message, suggestion, true), failure.retryAfterMs);
}

/** What the model is told when a tool that is not idempotent may have done its work. */
export function outcomeUnknown(why: string): ToolError {
  return toolError('OUTCOME_UNKNOWN', `The outcome is unknown: ${why}`, CHECK_FIRST);
}

export function circuitOpen(waitMs: number): ToolError {
  return withWait(toolError('CIRCUIT_OPEN', 'Circuit breaker is open', 'Wait, or use another tool', true), waitMs);
}
