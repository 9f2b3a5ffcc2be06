import { expect, onTestFinished, test, vi } from 'vitest';

async function printedBy(load) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await load();
  return log.mock.calls.map((line) => line.join(' '));
}

test('the AI SDK example repairs a call, has it approved, and runs it', async () => {
  expect(await printedBy(() => import('./ai-sdk.ts'))).toEqual([
    "The model wrote: {orderId: 'A-7', amount: '80'}",
    'Approving {"order_id":"A-7","amount":80}: Over the limit',
    'The model is told: Refunded 80 on A-7',
    'Your refund is on its way.',
  ]);
});

test('the MCP example repairs a call at each end', async () => {
  expect(await printedBy(() => import('./mcp.ts'))).toEqual([
    expect.stringContaining('{"total":10}'),
    expect.stringContaining('{\\"total\\":3}'),
  ]);
});

test('the OpenTelemetry example prints a span with its repair and its retry', async () => {
  expect((await printedBy(() => import('./otel.ts'))).join('\n')).toMatch(
    /^execute_tool forecast.*"toolward.attempts": 2.*toolward.repair.*toolward.wait/s,
  );
});
