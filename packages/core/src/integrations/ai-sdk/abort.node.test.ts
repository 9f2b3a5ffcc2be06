// Node only: in workerd, an aborted streamText leaves unhandled rejections in the SDK's own streams.
import { createToolbox, defineTool } from 'toolward';
import { toAiSdk } from 'toolward/ai-sdk';
import { aiSdk } from 'toolward/formats';
import { expect, test, vi } from 'vitest';
import { loops, record } from './testing/sdk.ts';

test.each(loops)('%s passes an abort on to the tool', async (_name, ask) => {
  const controller = new AbortController();
  const execute = vi.fn(() => new Promise(() => controller.abort()));
  const tools = [defineTool({ name: 'hang', input: { type: 'object' }, execute })];
  const toolbox = createToolbox({ tools, format: aiSdk });
  const events = record(toolbox);
  await expect(ask([[['hang', {}]]], { ...toAiSdk(toolbox), abortSignal: controller.signal })).rejects.toThrow(
    /abort/i,
  );
  await vi.waitFor(() => expect(events.of('call.end')).toMatchObject([{ error: { code: 'OUTCOME_UNKNOWN' } }]));
  expect(execute.mock.calls[0][1].signal.aborted).toBe(true);
});
