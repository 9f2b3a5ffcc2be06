import { createToolbox, defineTool } from 'toolward';
import { openai } from 'toolward/formats';

const reply = {
  role: 'assistant',
  content: null,
  tool_calls: [{ id: 'call_1', type: 'function', function: { name: 'work', arguments: '{}' } }],
};

/** A toolbox with one tool. `call` gives the tool's result, or the error that the model gets. */
export function oneTool(execute, settings = {}, options = {}) {
  const tool = defineTool({ name: 'work', input: { type: 'object' }, execute, ...settings });
  const toolbox = createToolbox({ tools: [tool], format: openai, loopDetection: false, ...options });
  async function call(signal?: AbortSignal) {
    const [outcome] = (await toolbox.run(reply, { signal })).calls;
    return outcome.ok ? outcome.result : outcome.error;
  }
  return { toolbox, call };
}
