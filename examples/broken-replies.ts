// Takes a few broken replies through `run`, and prints what was repaired, run and refused.
import { createToolbox, defineTool } from 'toolward';
import { openai, withTextCalls } from 'toolward/formats';
import { fromValibot } from 'toolward/valibot';
import * as v from 'valibot';
import { z } from 'zod';

const total = defineTool({
  name: 'total_basket',
  description: 'Add up the prices in a basket',
  input: z.object({ prices: z.array(z.number()), discount_percent: z.number().max(50).optional() }),
  execute: ({ prices, discount_percent = 0 }) =>
    prices.reduce((sum, price) => sum + price, 0) * (1 - discount_percent / 100),
});

const convert = defineTool({
  name: 'convert_temperature',
  description: 'Convert a temperature',
  input: fromValibot(v.object({ degrees: v.number(), to: v.picklist(['celsius', 'fahrenheit']) })),
  execute: ({ degrees, to }) => (to === 'celsius' ? (degrees - 32) / 1.8 : degrees * 1.8 + 32),
});

const toolbox = createToolbox({ tools: [total, convert], format: withTextCalls(openai) });

/** Each is a native call's name and arguments, or content into which the model leaked a call. */
const replies: ([name: string, json: string] | string)[] = [
  ['total_basket', `{prices: '[12, "8"]', discountPercent: 25,}`],
  ['functions.convert_temperature', `{'degrees': '100', 'to': 'Fahrenheit'}`],
  '<tool_call>{"name": "convert_temperature", "arguments": {"degrees": 212, "to": "celsius"}}</tool_call>',
  ['total_basket', '{"prices": [12, 8, 3'],
  ['convert_temperature', '{"degrees": 20, "to": "kelvin"}'],
];

for (const reply of replies) {
  console.log(`\n${[reply].flat().join(' ')}`);
  const { calls } = await toolbox.run(
    typeof reply === 'string'
      ? { role: 'assistant', content: reply }
      : { role: 'assistant', tool_calls: [{ id: 'call_1', function: { name: reply[0], arguments: reply[1] } }] },
  );
  for (const call of calls) {
    if (!call.ok) {
      console.log(`  refused  ${call.error.code}: ${call.error.message}`);
      continue;
    }
    for (const { rule, path, before, after } of call.repairs) {
      console.log(`  repaired ${path} (${rule}): ${JSON.stringify(before)} → ${JSON.stringify(after)}`);
    }
    console.log(`  ran      ${call.name}(${JSON.stringify(call.args)}) = ${call.result}`);
  }
}
