import type OpenAI from 'openai';
import { type AgentResult, createToolbox, runAgent, type Tool } from 'toolward';
import { openaiResponses } from 'toolward/formats';
import { tools } from './tools.ts';

const toolbox = createToolbox({ tools, format: openaiResponses });

/** Carries a conversation on until the model answers. With `onText`, replies are streamed. */
export function converse(
  client: OpenAI,
  model: string,
  history: OpenAI.Responses.ResponseInputItem[],
  onText?: (text: string) => void,
): Promise<AgentResult<Tool, OpenAI.Responses.ResponseInputItem>> {
  return runAgent({
    toolbox,
    messages: history,
    onText,
    model: ({ messages, tools, signal }) =>
      client.responses.create({ model, input: messages, tools, stream: !!onText }, { signal }),
  });
}
