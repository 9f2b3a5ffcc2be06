import { openaiFunction } from '../definitions/openai.ts';
import type { Format } from '../format.ts';
import { readChat, writeChatResults } from '../openai/messages.ts';
import { assembleChat } from '../openai/stream.ts';
import type { ChatMessage, ChatTool } from '../openai/types.ts';
import { asText, PLAIN_NAME } from '../shared/wire.ts';
import { deepseekHistory } from './history.ts';

/** DeepSeek's strict mode is OpenAI's without array bounds and with fewer formats. */
const allows = (keyword: string, value: unknown): boolean =>
  keyword === 'format'
    ? /^(email|hostname|ipv[46]|uuid)$/.test(asText(value))
    : /^(pattern|multipleOf)$|imum$/.test(keyword);

/** DeepSeek's chat API, whose thinking mode wants `reasoning_content` back on every turn that called a tool. */
export const deepseek: Format<ChatTool[], ChatMessage> = {
  name: 'deepseek',
  namePattern: PLAIN_NAME,
  idPattern: /^.{1,40}$/,
  definitions: (tools, { strict }) =>
    tools.map((tool) => ({ type: 'function', function: openaiFunction(tool, strict, allows) })),
  read(reply) {
    const reading = readChat('deepseek', reply);
    return {
      ...reading,
      write: (calls, text) =>
        reading.write(calls, text).map((message) => (calls.length ? { reasoning_content: '', ...message } : message)),
    };
  },
  writeResults: writeChatResults,
  assemble: () => assembleChat('deepseek'),
  history: deepseekHistory,
};
