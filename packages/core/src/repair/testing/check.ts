import { createToolbox, defineTool, type RepairOption } from 'toolward';
import { openai } from 'toolward/formats';

export const reply = (name: string, args: unknown) => ({
  role: 'assistant',
  content: null,
  tool_calls: [{ id: 'call_1', type: 'function', function: { name, arguments: args } }],
});

/** Takes one call of a tool named `tool` through a toolbox. */
export async function check(
  input: object,
  args: unknown,
  settings: { repair?: RepairOption; relationalDefaults?: [] | object[] } = {},
) {
  const toolbox = createToolbox({
    tools: [defineTool({ name: 'tool', input, ...(settings as object) })],
    format: openai,
  });
  const call = (await toolbox.check(reply('tool', args)))[0]!;
  return call.ok
    ? { args: call.args, repairs: call.repairs, rules: call.repairs.map(({ rule }) => rule) }
    : { error: call.error };
}

/** A closed JSON Schema object. A key that ends in `?` is optional. */
export function closed(fields: Record<string, object>) {
  return {
    type: 'object',
    properties: Object.fromEntries(Object.entries(fields).map(([key, field]) => [key.replace('?', ''), field])),
    required: Object.keys(fields).filter((key) => !key.endsWith('?')),
    additionalProperties: false,
  };
}

export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const number = { type: 'number' };
export const boolean = { type: 'boolean' };
export const list = (items: object) => ({ type: 'array', items });
