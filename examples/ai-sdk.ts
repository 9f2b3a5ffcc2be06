// Guards tools written for the AI SDK: a sloppy call is repaired, and a large refund waits for a person.
import { generateText, isStepCount, type ModelMessage, tool } from 'ai';
import { MockLanguageModelV4 } from 'ai/test';
import { createToolbox } from 'toolward';
import { fromAiSdk, toAiSdk } from 'toolward/ai-sdk';
import { aiSdk } from 'toolward/formats';
import { z } from 'zod';

const refund = tool({
  description: 'Refund an order',
  inputSchema: z.object({ order_id: z.string(), amount: z.number() }),
  execute: ({ order_id, amount }) => `Refunded ${amount} on ${order_id}`,
});

const toolbox = createToolbox({
  format: aiSdk,
  tools: fromAiSdk(
    { refund },
    {
      refund: {
        policy: ({ args }) =>
          args.amount > 50 ? { allow: false, reason: 'Over the limit', escalate: true } : { allow: true },
      },
    },
  ),
  onEvent(event) {
    if (event.type === 'call.start') console.log(`The model wrote: ${event.raw}`);
    if (event.type === 'call.end') console.log(`The model is told: ${event.told}`);
  },
});

// A mock with two scripted replies, so that this runs offline. Put your provider's model here.
const usage = {
  inputTokens: { total: 0, noCache: 0, cacheRead: 0, cacheWrite: 0 },
  outputTokens: { total: 0, text: 0, reasoning: 0 },
};
const model = new MockLanguageModelV4({
  doGenerate: [
    {
      content: [
        { type: 'tool-call', toolCallId: 'call_1', toolName: 'refund', input: "{orderId: 'A-7', amount: '80'}" },
      ],
      finishReason: { unified: 'tool-calls', raw: undefined },
      usage,
      warnings: [],
    },
    {
      content: [{ type: 'text', text: 'Your refund is on its way.' }],
      finishReason: { unified: 'stop', raw: undefined },
      usage,
      warnings: [],
    },
  ],
});

const settings = { model, stopWhen: isStepCount(5), ...toAiSdk(toolbox) };
const messages: ModelMessage[] = [{ role: 'user', content: 'Please refund order A-7.' }];

const paused = await generateText({ ...settings, messages });
messages.push(...paused.responseMessages);
for (const part of paused.content) {
  if (part.type !== 'tool-approval-request') continue;
  console.log(`Approving ${JSON.stringify(part.toolCall.input)}: ${part.reason}`);
  messages.push({
    role: 'tool',
    content: [{ type: 'tool-approval-response', approvalId: part.approvalId, approved: true }],
  });
}

console.log((await generateText({ ...settings, messages })).text);
