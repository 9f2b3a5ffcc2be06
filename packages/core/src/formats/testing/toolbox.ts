import { type CheckedCall, createToolbox, defineTool, type Toolbox } from 'toolward';
import {
  aiSdk,
  anthropic,
  bedrock,
  deepseek,
  type Format,
  gemini,
  mistral,
  openai,
  openaiResponses,
} from 'toolward/formats';
import { z } from 'zod';
import { chat, converse, generateContent, messages, type Provider, responses, sdkResult } from './replies.ts';

export const FORMATS: { name: string; format: Format; provider: Provider }[] = [
  { format: openai, provider: chat },
  { format: mistral, provider: chat },
  { format: deepseek, provider: chat },
  { format: openaiResponses, provider: responses },
  { format: anthropic, provider: messages },
  { format: gemini, provider: generateContent },
  { format: bedrock, provider: converse },
  { format: aiSdk, provider: sdkResult },
].map((each) => ({ name: each.format.name, ...each }));

const media = [
  { mediaType: 'image/png', data: 'AQID' },
  { mediaType: 'audio/wav', data: 'BAUG' },
];

export const tools = [
  defineTool({
    name: 'find',
    input: z.object({ query: z.string(), limit: z.number().optional() }),
    execute: ({ query }) => `found ${query}`,
  }),
  // It takes anything, so only the format can keep a cut call from running.
  defineTool({ name: 'any', input: z.looseObject({}), execute: () => 'ran' }),
  defineTool({ name: 'snap', input: z.object({}), execute: () => 1, toModel: () => ({ text: 'A photo', media }) }),
];

export const toolboxFor = <D, M>(format: Format<D, M>): Toolbox<(typeof tools)[number], D, M> =>
  createToolbox({ tools, format });

export async function* streamOf(chunks: unknown[]): AsyncGenerator {
  yield* chunks;
}

/** Each call as its name and arguments, or as the code that it was refused with. */
export const outcomes = (calls: CheckedCall[]): unknown[] =>
  calls.map((call) => (call.ok ? [call.name, call.args] : call.error.code));
