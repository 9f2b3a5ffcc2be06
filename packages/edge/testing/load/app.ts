import { Hono } from 'hono';
import { createToolbox, defineTool, type Store } from 'toolward';
import { createEdgeApp, type EventLog, tokenAuth } from 'toolward/edge';
import { openai } from 'toolward/formats';
import { z } from 'zod';

const input = z.object({ city: z.string(), days: z.number().int().min(1).max(7) });

/** Next to no work, so that the figures show what is around a tool. */
async function forecast({ city, days }: z.infer<typeof input>): Promise<object> {
  return { city, highs: Array.from({ length: days }, (_, day) => 20 + day) };
}

export function guardedApp(store?: Store, events?: EventLog): Hono {
  const tools = [defineTool({ name: 'forecast', input, execute: forecast })];
  const auth = tokenAuth([{ id: 'load', roles: ['caller'], token: 'load-token' }]);
  return createEdgeApp({ toolbox: createToolbox({ tools, format: openai, store }), auth, events });
}

/** The same tool without toolward, beside the app on the in-memory store. */
export function loadApp(): Hono {
  return new Hono().route('/memory', guardedApp()).post('/bare/v1/run', async (c) => {
    const { reply } = await c.req.json();
    const [call] = reply.tool_calls;
    const result = await forecast(input.parse(JSON.parse(call.function.arguments)));
    return c.json({ messages: [reply, { role: 'tool', tool_call_id: call.id, content: JSON.stringify(result) }] });
  });
}
