import type { ObjectSchema } from '../definitions/plain.ts';

/** An entry of `tools` in Anthropic's Messages API. */
export interface AnthropicTool {
  name: string;
  description?: string;
  input_schema: ObjectSchema;
  strict?: boolean;
}

interface Source<MediaType> {
  type: 'base64';
  media_type: MediaType;
  data: string;
}

export type AnthropicResultBlock =
  | { type: 'text'; text: string }
  | { type: 'image'; source: Source<'image/png' | 'image/jpeg' | 'image/gif' | 'image/webp'> }
  | { type: 'document'; source: Source<'application/pdf'> };

/** A message of a turn in Anthropic's Messages API. Blocks of server tools are kept but not typed. */
export type AnthropicMessage =
  | {
      role: 'assistant';
      content: (
        | { type: 'text'; text: string }
        | { type: 'thinking'; thinking: string; signature: string }
        | { type: 'redacted_thinking'; data: string }
        | { type: 'tool_use'; id: string; name: string; input: Record<string, unknown> }
      )[];
    }
  | {
      role: 'user';
      content: {
        type: 'tool_result';
        tool_use_id: string;
        content: string | AnthropicResultBlock[];
        is_error?: boolean;
      }[];
    };
