import { defineTool } from 'toolward';
import { z } from 'zod';

export const tools = [
  defineTool({
    name: 'orders.find',
    description: 'Look up an order',
    input: z.object({ order_id: z.string() }),
    execute: ({ order_id }) => ({ order_id, total: 42, status: 'lost in transit' }),
  }),
  defineTool({
    name: 'refund_order',
    description: 'Refund an order',
    input: z.object({ order_id: z.string(), amount: z.number() }),
    execute: ({ order_id, amount }) => `Refunded ${amount} on ${order_id}`,
  }),
];
