import type OpenAI from 'openai';
import { type AgentResult, createToolbox, runAgent, type Tool } from 'toolward';
import { openai } from 'toolward/formats';
import { tools } from './tools.ts';

const toolbox = createToolbox({ tools, format: openai });

/** Carries a conversation on until the model answers. With `onText`, replies are streamed. */
export function converse(
  client: OpenAI,
  model: string,
  history: OpenAI.ChatCompletionMessageParam[],
  onText?: (text: string) => void,
): Promise<AgentResult<Tool, OpenAI.ChatCompletionMessageParam>> {
  return runAgent({
    toolbox,
    messages: history,
    onText,
    model: ({ messages, tools, signal }) =>
      client.chat.completions.create({ model, messages, tools, stream: !!onText }, { signal }),
  });
}
