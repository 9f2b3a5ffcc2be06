export { type AiSdkToolSettings, fromAiSdk, type ToolsFromAiSdk } from './from-ai-sdk.ts';
export { toAiSdk } from './to-ai-sdk.ts';
export type { AiSdkOptions, AiSdkSettings, AiSdkToolSet } from './types.ts';
