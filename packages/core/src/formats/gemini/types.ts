import type { ObjectSchema } from '../definitions/plain.ts';

/** An entry of `tools` in Gemini's API. */
export interface GeminiTool {
  functionDeclarations: { name: string; description?: string; parametersJsonSchema: ObjectSchema }[];
}

/** A content of a turn in Gemini's API. Parts of other kinds are kept but not typed. */
export interface GeminiContent {
  role: 'model' | 'user';
  parts: {
    text?: string;
    thought?: boolean;
    thoughtSignature?: string;
    functionCall?: { id?: string; name: string; args: Record<string, unknown> };
    functionResponse?: {
      id?: string;
      name: string;
      response: { output: string } | { error: string };
      parts?: { inlineData: { mimeType: string; data: string } }[];
    };
  }[];
}
