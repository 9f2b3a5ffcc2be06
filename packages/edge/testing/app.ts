import { createToolbox, defineTool, type Execution, type Store, type Tool } from 'toolward';
import { createEdgeApp, type EdgeContext, type EdgeOptions, tokenAuth } from 'toolward/edge';
import { openai } from 'toolward/formats';

export const ORIGIN = 'https://app.example';

/** Each one's token is `<id>-token`. */
export const auth = tokenAuth(
  (
    [
      ['alice', ['caller']],
      ['bob', ['caller']],
      ['olga', ['operator']],
      ['both', ['caller', 'operator']],
    ] as const
  ).map(([id, roles]) => ({ id, roles, token: `${id}-token`, context: { team: `team of ${id}` } })),
);

interface TestAppOptions extends Partial<Omit<EdgeOptions, 'toolbox'>> {
  store?: Store;
  approvalTtlMs?: number;
  /** More tools. */
  tools?: Tool[];
  /** Counts an execution, and gives the total. @default in `counts` */
  count?: (name: string, bindings: unknown) => unknown;
}

export function createTestApp({ store, approvalTtlMs, tools = [], count, ...options }: TestAppOptions = {}) {
  const counts: Record<string, number> = {};
  const tally = count ?? ((name: string): number => (counts[name] = (counts[name] ?? 0) + 1));
  const counting = {
    input: {
      type: 'object',
      properties: { name: { type: 'string' }, ms: { type: 'integer' }, thenName: { type: 'string' } },
      required: ['name'],
    },
    async execute(args: { name: string; ms?: number; thenName?: string }, { context }: Execution<EdgeContext>) {
      const { env, ...rest } = context;
      const total = await tally(args.name, env);
      if (args.ms) await new Promise((resolve) => setTimeout(resolve, args.ms));
      if (args.thenName) await tally(args.thenName, env);
      return { total, ...rest };
    },
  } as const;

  const toolbox = createToolbox({
    format: openai,
    store,
    approvalTtlMs,
    tools: [
      defineTool({ name: 'count', ...counting }),
      defineTool({ name: 'pay', ...counting, policy: () => ({ allow: false, reason: 'Money', escalate: true }) }),
      defineTool({ name: 'echo', input: { type: 'object' }, execute: (args) => args }),
      defineTool({
        name: 'flaky',
        input: { type: 'object', properties: { name: { type: 'string' }, failures: { type: 'integer' } } },
        idempotent: true,
        retry: { maxRetries: 2, initialDelayMs: 1 },
        breaker: { failureThreshold: 3, resetTimeoutMs: 600_000, key: 'services/flaky' },
        async execute({ name = 'flaky', failures = Infinity }, { context }: Execution<EdgeContext>) {
          if (Number(await tally(name, context.env)) > failures) return 'up';
          throw Object.assign(new Error('Down, with key sk-live-0123456789abcdefghijklmn'), { status: 503 });
        },
      }),
      ...tools,
    ] as Tool[],
  });
  const mcp: EdgeOptions['mcp'] = async (request, run) => Response.json({ ...run, body: await request.text() });
  return { app: createEdgeApp({ toolbox, auth, origins: [ORIGIN], mcp, ...options }), toolbox, counts };
}
