import { type Awaitable, abortable } from '../base/awaitable.ts';
import { toolError } from '../base/tool-error.ts';
import { notify } from '../events/emit.ts';
import type { Reading } from '../formats/format.ts';
import type { Catalog } from './catalog.ts';
import type { CheckOptions } from './types.ts';

/** Refuses every call of a reply that is past a limit: a part of a runaway reply is not worth running. */
function enforceLimits(reading: Reading<unknown>, { limits }: Catalog, streamed = 0): Reading<unknown> {
  let size = reading.text.length;
  for (const { args } of reading.calls) if (typeof args === 'string') size += args.length;
  const isLong = Math.max(size, streamed) > limits.maxReplyChars;
  if (isLong || reading.calls.length > limits.maxCalls) {
    const limit = isLong ? `${limits.maxReplyChars} characters` : `${limits.maxCalls} calls`;
    const error = toolError('LIMIT_EXCEEDED', `The reply has more than ${limit}.`, 'Send less at a time.', true);
    for (const call of reading.calls) call.error = error;
  }
  return reading;
}

async function readStream(
  stream: AsyncIterable<unknown>,
  catalog: Catalog,
  { signal, onText }: CheckOptions,
): Promise<Reading<unknown>> {
  const { format, limits } = catalog;
  const assembler = format.assemble?.();
  if (!assembler) throw new TypeError(`The ${format.name} format does not read streams.`);
  let broke: { cause: unknown } | undefined;
  const consume = async (): Promise<void> => {
    for await (const chunk of stream) {
      if (signal?.aborted) break;
      const text = assembler.push(chunk);
      if (text) notify(onText, text);
      if (assembler.size() > limits.maxReplyChars) break;
    }
  };
  await abortable(
    consume().catch((cause: unknown) => {
      broke = { cause };
    }),
    signal,
  );
  signal?.throwIfAborted();
  const reading = format.read(assembler.end(), catalog);
  // With no call to answer, a broken stream would pass for the model's last word.
  if (broke && !reading.calls.length) throw broke.cause;
  return enforceLimits(reading, catalog, assembler.size());
}

export function readReply(reply: unknown, catalog: Catalog, options: CheckOptions): Awaitable<Reading<unknown>> {
  options.signal?.throwIfAborted();
  if ((reply as AsyncIterable<unknown> | undefined)?.[Symbol.asyncIterator]) {
    return readStream(reply as AsyncIterable<unknown>, catalog, options);
  }
  const reading = catalog.format.read(reply, catalog);
  if (reading.text) notify(options.onText, reading.text);
  return enforceLimits(reading, catalog);
}
