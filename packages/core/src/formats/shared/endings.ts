import type { JsonObject } from '../../base/object.ts';
import type { StopReason, Usage } from '../../contracts/format.ts';
import { asText } from './wire.ts';

/** One vocabulary serves every provider, since gateways pass on the words of the provider behind them. */
const REASONS: [RegExp, StopReason][] = [
  [/length|max_\w*tokens|window_exceeded/i, 'length'],
  [/filter|refusal|guardrail|safety|recitation|blocklist|prohibited|spii|model_armor|sensitive/i, 'filter'],
  [/error|abort|insufficient|cancel/i, 'dropped'],
  [/^(pause_turn|compaction)$/, 'paused'],
  [/^(stop|stop_sequence|end|end_turn|eos|eos_token|completed?)$/i, 'stop'],
];

/** What an assembler gives as the reason of a stream that ended without one. */
export const NO_ENDING = 'error';

/** A provider's finish reason. Its word for calls is `other`, which stands only if the reply turns out to hold none. */
export function toStopReason(reason: unknown): StopReason | undefined {
  const word = asText(reason);
  if (!word) return undefined;
  return REASONS.find(([pattern]) => pattern.test(word))?.[1] ?? 'other';
}

export function isInterrupted(stopReason: StopReason | undefined): boolean {
  return stopReason === 'length' || stopReason === 'filter' || stopReason === 'dropped';
}

/** Whether a provider's finish reason says that the model was interrupted. */
export const stoppedShort = (reason: unknown): boolean => isInterrupted(toStopReason(reason));

const isCount = (value: unknown): value is number => Number.isFinite(value) && (value as number) >= 0;

/** The sum of those values that are counts. */
export const sumOf = (values: unknown[]): number => values.filter(isCount).reduce((sum, count) => sum + count, 0);

/** Adds up what a provider counts apart, unless it counted nothing. */
export function toUsage(inputs: unknown[], outputs: unknown[]): Usage | undefined {
  if (!inputs.some(isCount) && !outputs.some(isCount)) return undefined;
  return { inputTokens: sumOf(inputs), outputTokens: sumOf(outputs) };
}

/** Why a completion's choice ended. Mistral's SDK spells the key in camel case. */
export const reasonOfChoice = (choice: JsonObject): unknown => choice.finish_reason ?? choice.finishReason;
