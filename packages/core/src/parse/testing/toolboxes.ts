import { createToolbox, defineTool } from 'toolward';
import { openai, text, withTextCalls } from 'toolward/formats';
import field from './field-cases.json' with { type: 'json' };

export const tools = field.tools.map((tool) => defineTool({ ...tool, execute: () => 'done' }));
export const told = createToolbox({ tools, format: text });
export const fallback = createToolbox({ tools, format: withTextCalls(openai) });

/** Each call's name and arguments, or the code that it was refused with. */
const outcomes = (calls) => calls.map((call) => (call.ok ? { name: call.name, args: call.args } : call.error.code));

export const readTold = async (reply) => outcomes(await told.check(reply));
export const readLeaked = async (content) => outcomes(await fallback.check({ role: 'assistant', content }));
export const accepted = (calls) => calls.filter((call) => typeof call !== 'string');
