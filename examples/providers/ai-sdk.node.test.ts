import { expect, test } from 'vitest';
import { mockModel } from '../../packages/core/src/integrations/ai-sdk/testing/sdk.ts';
import { converse } from './ai-sdk.ts';

test.each([false, true])('the AI SDK completes a conversation (streamed: %s)', async (streamed) => {
  const model = mockModel([
    [['orders_find', { order_id: 'A7' }]],
    [
      ['refund_order', { order_id: 'A7', amount: '42' }],
      ['apologise', {}],
    ],
  ]);
  const result = await converse(model, [{ role: 'user', content: 'Where is A7?' }], streamed ? () => {} : undefined);

  expect(result).toMatchObject({ status: 'done', steps: 3 });
  const requests = streamed ? model.doStreamCalls : model.doGenerateCalls;
  expect(JSON.stringify(requests[2].prompt)).toMatch(/lost in transit.*Refunded 42 on A7.*UNKNOWN_TOOL/);
});
