import type Anthropic from '@anthropic-ai/sdk';
import { type AgentResult, createToolbox, runAgent, type Tool } from 'toolward';
import { anthropic } from 'toolward/formats';
import { tools } from './tools.ts';

const toolbox = createToolbox({ tools, format: anthropic });

/** Carries a conversation on until the model answers. With `onText`, replies are streamed. */
export function converse(
  client: Anthropic,
  model: string,
  history: Anthropic.MessageParam[],
  onText?: (text: string) => void,
): Promise<AgentResult<Tool, Anthropic.MessageParam>> {
  return runAgent({
    toolbox,
    messages: history,
    onText,
    model: ({ messages, tools, signal }) =>
      client.messages.create({ model, max_tokens: 1024, messages, tools, stream: !!onText }, { signal }),
  });
}
