import { env } from 'cloudflare:workers';
import { createToolbox } from 'toolward';
import { durableEvents, durableStore } from 'toolward/cloudflare';
import { createEdgeApp, tokenAuth } from 'toolward/edge';
import { openai } from 'toolward/formats';
import { toMcpHandler } from 'toolward/mcp';
import { tools } from './tools.ts';

export { ToolwardEvents, ToolwardStore } from 'toolward/cloudflare';
export { Desk } from './desk.ts';

const toolbox = createToolbox({ tools, format: openai, store: durableStore(env.TOOLWARD_STORE) });

export default createEdgeApp({
  toolbox,
  // Until the secrets are set, nobody gets in.
  auth: tokenAuth([
    { id: 'agent', roles: ['caller'], token: env.CALLER_TOKEN },
    { id: 'operator', roles: ['operator'], token: env.OPERATOR_TOKEN },
  ]),
  events: durableEvents(env.TOOLWARD_EVENTS),
  mcp: toMcpHandler(toolbox, { name: 'toolward-example' }),
  origins: env.ALLOWED_ORIGINS.split(/[\s,]+/).filter(Boolean),
});
