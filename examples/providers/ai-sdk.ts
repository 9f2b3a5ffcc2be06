import { generateText, type LanguageModel, type ModelMessage, streamText } from 'ai';
import { type AgentResult, createToolbox, runAgent, type Tool } from 'toolward';
import { aiSdk } from 'toolward/formats';
import { tools } from './tools.ts';

const toolbox = createToolbox({ tools, format: aiSdk });

/** Carries a conversation on until the model answers. With `onText`, replies are streamed. */
export function converse(
  model: LanguageModel,
  history: ModelMessage[],
  onText?: (text: string) => void,
): Promise<AgentResult<Tool, ModelMessage>> {
  return runAgent({
    toolbox,
    messages: history,
    onText,
    model({ messages, tools, signal }) {
      const request = { model, messages, tools, abortSignal: signal };
      return onText ? streamText(request).stream : generateText(request);
    },
  });
}
