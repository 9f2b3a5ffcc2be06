/** Any JSON value, as the AWS SDK types it. */
export type Document = null | boolean | number | string | Document[] | { [key: string]: Document };

/** An entry of `toolConfig.tools` in Bedrock's Converse API. */
export interface BedrockTool {
  toolSpec: { name: string; description?: string; inputSchema: { json: Document }; strict?: boolean };
}

export type BedrockResultBlock =
  { text: string } | { image: { format: 'png' | 'jpeg' | 'gif' | 'webp'; source: { bytes: Uint8Array } } };

/** A message of a turn in Bedrock's Converse API. Reasoning and other blocks are kept but not typed. */
export interface BedrockMessage {
  role: 'assistant' | 'user';
  content: (
    | { text: string }
    | { toolUse: { toolUseId: string; name: string; input: Document } }
    | { toolResult: { toolUseId: string; content: BedrockResultBlock[]; status?: 'error' } }
  )[];
}
