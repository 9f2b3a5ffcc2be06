// MCP both ways: a toolbox is served, and the official client's view of it becomes guarded tools again.
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { createToolbox, defineTool } from 'toolward';
import { openai } from 'toolward/formats';
import { fromMcpClient, toMcpHandler } from 'toolward/mcp';
import { z } from 'zod';

const total = defineTool({
  name: 'total',
  description: 'Add up prices',
  input: z.object({ prices: z.array(z.number()) }),
  output: z.object({ total: z.number() }),
  idempotent: true,
  execute: ({ prices }) => ({ total: prices.reduce((sum, price) => sum + price, 0) }),
});
const handler = toMcpHandler(createToolbox({ tools: [total], format: openai }), { name: 'shop', version: '1.0.0' });

// Requests go straight to the handler, so that this runs offline. Any server that speaks `Request` can mount it.
const client = new Client({ name: 'example', version: '1.0.0' });
await client.connect(
  new StreamableHTTPClientTransport(new URL('http://localhost/mcp'), {
    fetch: (url, init) => handler(new Request(url, init)),
  }),
);

const served = await client.callTool({ name: 'total', arguments: { prices: '[4, 6]' } });
console.log(`The server repaired a stringified array: ${JSON.stringify(served.structuredContent)}`);

const toolbox = createToolbox({
  tools: await fromMcpClient(client, { prefix: 'shop_', trustHints: true }),
  format: openai,
});
// A mock of a model's reply.
const { messages } = await toolbox.run({
  role: 'assistant',
  tool_calls: [{ id: 'call_1', type: 'function', function: { name: 'shop_total', arguments: "{prices: ['1', 2],}" } }],
});
console.log(`The model is told: ${JSON.stringify(messages.at(-1))}`);

await client.close();
