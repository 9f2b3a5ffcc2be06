const schema = {
  type: 'object',
  properties: { city: { type: 'string' }, days: { type: 'integer', maximum: 7 } },
  required: ['city'],
};

const request = {
  model: 'claude-sonnet-4-5',
  max_tokens: 1024,
  messages: [
    { role: 'user', content: 'Will it rain in Oslo this week?' },
    {
      role: 'assistant',
      content: [{ type: 'tool_use', id: 'call:1', name: 'get_weather', input: { City: 'Oslo', days: '7' } }],
    },
    { role: 'user', content: 'Never mind. What about Lima?' },
  ],
  tools: [{ name: 'get_weather', input_schema: schema }],
};

const deltas = [
  { tool_calls: [{ index: 0, id: 'call_1', function: { name: 'get_weather', arguments: "{'city': " } }] },
  { tool_calls: [{ index: 0, function: { arguments: "'Oslo',}" } }] },
  { tool_calls: [{ index: 1, id: 'call_2', function: { name: 'get_weather', arguments: '{"city": "Li' } }] },
];

/** Inputs to try, by their labels. */
export const SAMPLES: Record<string, string> = {
  'A rejected request': JSON.stringify(request, null, 2),
  'A dropped stream': deltas.map((delta) => `data: ${JSON.stringify({ choices: [{ delta }] })}\n`).join('\n'),
  'A call in text':
    "Let me check.\n<tool_call>\n{'name': 'get_weather', 'arguments': {city: 'Oslo', days: 3,}}\n</tool_call>",
};
