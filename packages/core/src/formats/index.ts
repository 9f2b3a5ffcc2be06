export { aiSdk } from './ai-sdk/ai-sdk.ts';
export type { AiSdkMessage, AiSdkTools } from './ai-sdk/types.ts';
export { anthropic } from './anthropic/anthropic.ts';
export type { AnthropicMessage, AnthropicTool } from './anthropic/types.ts';
export { bedrock } from './bedrock/bedrock.ts';
export type { BedrockMessage, BedrockTool } from './bedrock/types.ts';
export { deepseek } from './deepseek/deepseek.ts';
export type {
  Assembler,
  CallResult,
  Format,
  Media,
  RawCall,
  ReadContext,
  Reading,
  SendableCall,
  ToolSpec,
} from './format.ts';
export { gemini } from './gemini/gemini.ts';
export type { GeminiContent, GeminiTool } from './gemini/types.ts';
export { mistral } from './mistral/mistral.ts';
export { openai } from './openai/openai.ts';
export type { ChatMessage, ChatTool } from './openai/types.ts';
export { openaiResponses } from './openai-responses/openai-responses.ts';
export type { ResponsesItem, ResponsesTool } from './openai-responses/types.ts';
export { type TextMessage, text } from './text/text.ts';
export { withTextCalls } from './text/with-text-calls.ts';
