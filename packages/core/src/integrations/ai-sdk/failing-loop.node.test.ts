// Node only: in workerd, a streamText that throws or is aborted leaves unhandled rejections in the SDK's own streams.
import { createToolbox, defineTool } from 'toolward';
import { toAiSdk } from 'toolward/ai-sdk';
import { aiSdk } from 'toolward/formats';
import { fixToolHistory } from 'toolward/history';
import { describe, expect, test, vi } from 'vitest';
import { loops, record } from './testing/sdk.ts';

function setUp(execute = () => 'Tagged') {
  const tools = [defineTool({ name: 'tag', input: { type: 'object' }, execute })];
  const toolbox = createToolbox({ tools, format: aiSdk });
  return { toolbox, events: record(toolbox) };
}

const good = ['tag', {}];

describe.each(loops)('%s', (_name, ask) => {
  test('passes an abort on to the tool', async () => {
    const controller = new AbortController();
    const execute = vi.fn(() => new Promise(() => controller.abort()));
    const { toolbox, events } = setUp(execute);
    await expect(ask([[good]], { ...toAiSdk(toolbox), abortSignal: controller.signal })).rejects.toThrow(/abort/i);
    await vi.waitFor(() => expect(events.of('call.end')).toMatchObject([{ error: { code: 'OUTCOME_UNKNOWN' } }]));
    expect(execute.mock.calls[0][1].signal.aborted).toBe(true);
  });

  const user = { role: 'user', content: 'Hi' };
  const unanswered = {
    role: 'assistant',
    content: [{ type: 'tool-call', toolCallId: 'x', toolName: 'tag', input: {} }],
  };

  test("fixes the history, after the user's own prepareStep", async () => {
    const { toolbox, events } = setUp();
    const prepareStep = ({ messages, stepNumber }) => ({
      temperature: 0.5,
      messages: messages.slice(stepNumber ? 0 : 1),
    });
    const messages = [{ role: 'user', content: 'Old' }, user, unanswered, user];
    await expect(ask([], { messages })).rejects.toThrow(/missing/i);
    const { requests } = await ask([[good]], { ...toAiSdk(toolbox, { prepareStep }), messages });
    expect(requests[0].prompt.map(({ role }) => role)).toEqual(['user', 'assistant', 'tool', 'user']);
    expect(requests[0].temperature).toBe(0.5);
    expect(events.of('history.fixed')).toHaveLength(1);
  });

  test('a decision on no request, which the SDK rejects before any hook, passes after fixToolHistory', async () => {
    const settings = toAiSdk(setUp().toolbox);
    const decision = { type: 'tool-approval-response', approvalId: 'lost', approved: true };
    const broken = [user, unanswered, { role: 'tool', content: [decision] }];
    await expect(ask([], { ...settings, messages: broken })).rejects.toThrow(/lost/);
    const { fixedMessages } = fixToolHistory(broken, { format: aiSdk, mode: 'sendable' });
    expect((await ask([], { ...settings, messages: fixedMessages })).told).toHaveLength(1);
  });
});
