import type { Content, GoogleGenAI } from '@google/genai';
import { type AgentResult, createToolbox, runAgent, type Tool } from 'toolward';
import { gemini } from 'toolward/formats';
import { tools } from './tools.ts';

const toolbox = createToolbox({ tools, format: gemini });

/** Carries a conversation on until the model answers. With `onText`, replies are streamed. */
export function converse(
  client: GoogleGenAI,
  model: string,
  history: Content[],
  onText?: (text: string) => void,
): Promise<AgentResult<Tool, Content>> {
  return runAgent({
    toolbox,
    messages: history,
    onText,
    model({ messages, tools, signal }) {
      const request = { model, contents: messages, config: { tools, abortSignal: signal } };
      return onText ? client.models.generateContentStream(request) : client.models.generateContent(request);
    },
  });
}
