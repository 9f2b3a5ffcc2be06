import { createToolbox, defineTool } from 'toolward';
import { openai } from 'toolward/formats';
import { expect, test } from 'vitest';
import { parseLines } from '../testing/json-lines.ts';
import lines from './testing/calls.jsonl?raw';
import { reply } from './testing/check.ts';

// Calls in the shape of public bug reports. The expected values are model-labelled.
const cases: {
  id: string;
  kind: string;
  tools: { name: string; input: object }[];
  call: { name: string; arguments: unknown };
  expect: { ok: boolean; name?: string; args?: unknown };
}[] = parseLines(lines);

async function checkCase({ tools, call }: (typeof cases)[number]) {
  const toolbox = createToolbox({ tools: tools.map((tool) => defineTool(tool)), format: openai });
  return (await toolbox.check(reply(call.name, call.arguments)))[0]!;
}

test.each(cases.filter((item) => item.expect.ok))('accepts $id', async (item) => {
  const call = await checkCase(item);
  expect(call.ok && { ok: true, name: call.name, args: call.args }).toEqual(item.expect);
  expect(call.ok && call.repairs.length === 0).toBe(item.kind === 'valid-unchanged');
});

test.each(cases.filter((item) => !item.expect.ok))('refuses $id', async (item) => {
  const call = await checkCase(item);
  expect(call.ok).toBe(false);
  expect(!call.ok && call.error.code === 'CUT_OFF').toBe(item.kind === 'truncated');
});
