import type { ModelRequest, Reply } from 'toolward';
import type { ChatMessage, ChatTool } from 'toolward/formats';
import { type Fields, isFields } from '../../src/model/values.ts';
import { sleep } from './sleep.ts';

/** Long enough for the eye to follow. */
const THINKING_MS = 500;

export type Message = ChatMessage | { role: 'system' | 'user'; content: string };
export type Model = (request: ModelRequest<ChatTool[], Message>) => Promise<Reply>;

/** One reply of a script. */
export interface Line {
  say: string;
  /** Names and argument text, exactly as a model would write them. */
  calls?: [name: string, args: string][];
  /** Ends the reply at the token limit. */
  cutOff?: boolean;
  /** How long to wait before replying. */
  afterMs?: number;
}

/** Yields replies, gets what the last call of each was answered with, and returns its closing words. */
export type Script = Generator<Line, string, Fields>;

/** A tool message's content, which is JSON for all the playground's tools and for every error. */
export function resultOf(content: unknown): Fields {
  try {
    const result: unknown = JSON.parse(content as string);
    return isFields(result) ? result : {};
  } catch {
    return {};
  }
}

/** Plays a script as Chat Completions responses. `onLine` hears each reply as it is given. */
export function scriptedModel(script: Script, onLine: (line: Line) => void): Model {
  return async ({ messages, signal }) => {
    const { done, value } = script.next(resultOf(messages.at(-1)?.content));
    const line = done ? { say: value } : value;
    await sleep(THINKING_MS + (line.afterMs ?? 0), signal);
    onLine(line);
    const tool_calls = line.calls?.map(([name, args]) => ({
      id: `call_${crypto.randomUUID().slice(0, 8)}`,
      type: 'function',
      function: { name, arguments: args },
    }));
    const finish_reason = line.cutOff ? 'length' : tool_calls ? 'tool_calls' : 'stop';
    return { choices: [{ message: { role: 'assistant', content: line.say, tool_calls }, finish_reason }] };
  };
}
