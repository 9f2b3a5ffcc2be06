/** A schema that describes a tool's input to the AI SDK and accepts any value: the toolbox does the checking. */
interface OpenSchema {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => { value: unknown };
  };
}

/** The `tools` of the AI SDK's `generateText` and `streamText`. They have no `execute`. */
export type AiSdkTools = Record<string, { description?: string; inputSchema: OpenSchema; strict?: boolean }>;

type Output =
  | { type: 'text' | 'error-text'; value: string }
  | {
      type: 'content';
      value: (
        | { type: 'text'; text: string }
        | { type: 'file'; mediaType: string; data: { type: 'data'; data: string } }
      )[];
    };

/** A `ModelMessage` of a turn. Parts of other kinds, and provider options, are kept but not typed. */
export type AiSdkMessage =
  | {
      role: 'assistant';
      content: (
        | { type: 'text'; text: string }
        | { type: 'reasoning'; text: string }
        | { type: 'tool-call'; toolCallId: string; toolName: string; input: unknown }
      )[];
    }
  | { role: 'tool'; content: { type: 'tool-result'; toolCallId: string; toolName: string; output: Output }[] };
