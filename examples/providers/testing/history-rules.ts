/** The providers' main rules for a history, written apart from the library's own checks. Each gives the fault, if any. */

type Item = Record<string, unknown>;

const list = (value: unknown): Item[] => (Array.isArray(value) ? value : []);
const pick = (items: Item[], type: string, key: string): unknown[] =>
  items.filter((item) => item.type === type).map((item) => item[key]);

/** Each step's results must be those of the calls in the step before it. */
function unpaired(steps: { calls: unknown[]; results: unknown[] }[]): string | undefined {
  let open: unknown[] = [];
  for (const { calls, results } of [...steps, { calls: [], results: [] }]) {
    if (open.length !== results.length || open.some((id) => !results.includes(id))) {
      return `calls [${open.join()}] are followed by results [${results.join()}]`;
    }
    open = calls;
  }
  return undefined;
}

export function chatFault(messages: Item[]): string | undefined {
  if (messages.some(({ content, tool_calls }) => content == null && !list(tool_calls).length)) return 'no content';
  const steps: { calls: unknown[]; results: unknown[] }[] = [];
  for (const [at, { role, tool_calls, tool_call_id }] of messages.entries()) {
    if (role !== 'tool' || messages[at - 1]?.role !== 'tool') {
      steps.push({ calls: list(tool_calls).map(({ id }) => id), results: [] });
    }
    if (role === 'tool') steps.at(-1)?.results.push(tool_call_id);
  }
  return unpaired(steps);
}

export function responsesFault(items: Item[]): string | undefined {
  const calls = pick(items, 'function_call', 'call_id');
  return unpaired([
    { calls, results: [] },
    { calls: [], results: pick(items, 'function_call_output', 'call_id') },
  ]);
}

export function anthropicFault(messages: Item[]): string | undefined {
  const contents = messages.map(({ content }) => list(content));
  if (contents.flat().some(({ text }) => text === '')) return 'empty text';
  if (pick(contents.flat(), 'tool_use', 'input').some((input) => typeof input !== 'object'))
    return 'input is no object';
  return unpaired(
    contents.map((blocks) => ({
      calls: pick(blocks, 'tool_use', 'id'),
      results: pick(blocks, 'tool_result', 'tool_use_id'),
    })),
  );
}

export function geminiFault(contents: Item[]): string | undefined {
  if (contents.some(({ parts }) => !list(parts).length)) return 'no parts';
  const names = (parts: unknown, key: string): unknown[] =>
    list(parts).flatMap((part) => (part[key] as Item | undefined)?.name ?? []);
  return unpaired(
    contents.map(({ parts }) => ({ calls: names(parts, 'functionCall'), results: names(parts, 'functionResponse') })),
  );
}
