import type { Attempt } from './loop.ts';
import { checkOption } from './options.ts';
import { type LLMFormattedError, planRetries, runCall, type ToolRetryOptions } from './with-retry.ts';

type ToolFunction = (args: never, attempt: Attempt) => unknown;

type Wrapped<Tools extends Record<string, ToolFunction>, Failure> = {
  [Name in keyof Tools]: (
    ...args: Parameters<Tools[Name]> extends [infer Args, ...unknown[]]
      ? [args: Args]
      : [args?: Parameters<Tools[Name]>[0]]
  ) => Promise<Awaited<ReturnType<Tools[Name]>> | Failure>;
};

/** Puts each function under `withRetry`, with its key as its name and one breaker that lasts across its calls. */
export function wrapTools<Tools extends Record<string, ToolFunction>>(
  tools: Tools,
  options?: ToolRetryOptions & { onPermanentFailure?: 'throw' },
): Wrapped<Tools, never>;
export function wrapTools<Tools extends Record<string, ToolFunction>>(
  tools: Tools,
  options?: ToolRetryOptions,
): Wrapped<Tools, LLMFormattedError>;
export function wrapTools(tools: Record<string, ToolFunction>, options: ToolRetryOptions = {}): unknown {
  return Object.fromEntries(
    Object.entries(tools).map(([name, tool]) => {
      checkOption(typeof tool === 'function', `Tool ${name}`, 'a function', tool);
      const plan = planRetries(name, options);
      return [name, (args: never) => runCall(plan, options, (attempt) => tool.call(tools, args, attempt), args)];
    }),
  );
}
