// A bounded load test on loopback: the edge app beside a bare Hono route that does the same tool's work.
// `wrangler dev` puts a proxy before every route, which flatters the ratio, so Node is measured too.
// First it counts what each Durable Object is asked to do. `-- counts`, `-- workerd` or `-- node` runs one part alone.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { bundle } from '../packages/edge/testing/bundle.ts';
import type { Work } from '../packages/edge/testing/load/count.ts';
import type { Counts, Crowd } from '../packages/edge/testing/load/crowd.ts';
import { startWorker } from '../scripts/wrangler.ts';

const CONNECTIONS = 16;
/** V8 takes some 10,000 requests to compile the app's path, and on few cores does so at the server's expense. */
const WARM_UP_ROUNDS = 3;
const ROUNDS = 15;
const ROUND_MS = 1500;
const MAX_REQUESTS_A_ROUND = 20_000;

const folder = new URL('../packages/edge/testing/load/', import.meta.url);
const call = { id: 'call_1', type: 'function', function: { name: 'forecast', arguments: '{"city":"Oslo","days":3}' } };
const body = JSON.stringify({ reply: { role: 'assistant', content: null, tool_calls: [call] } });
const agent = new Agent({ keepAlive: true });

interface Route {
  name: string;
  path: string;
  isKeyed?: boolean;
}

interface Round {
  perSecond: number;
  latencies: number[];
  errors: number;
}

/** Whether the answer held the tool's result. */
function send(url: string, { path, isKeyed }: Route): Promise<boolean> {
  const headers = { Authorization: 'Bearer load-token', ...(isKeyed && { 'Idempotency-Key': randomUUID() }) };
  return new Promise((resolve) => {
    const sending = request(`${url}${path}/v1/run`, { method: 'POST', agent, headers, timeout: 10_000 }, (response) => {
      let text = '';
      response.on('data', (chunk) => (text += chunk));
      response.on('close', () => resolve(response.statusCode === 200 && text.includes('[20,21,22]')));
    });
    sending.on('timeout', () => sending.destroy()).on('error', () => resolve(false));
    sending.end(body);
  });
}

async function round(url: string, route: Route): Promise<Round> {
  const latencies: number[] = [];
  const began = performance.now();
  let errors = 0;
  async function connection(): Promise<void> {
    while (performance.now() - began < ROUND_MS && latencies.length < MAX_REQUESTS_A_ROUND) {
      const sent = performance.now();
      if (!(await send(url, route))) errors++;
      latencies.push(performance.now() - sent);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return { perSecond: (1000 * latencies.length) / (performance.now() - began), latencies, errors };
}

function quantile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * fraction)] ?? Number.NaN;
}

/** The routes take turns, so that a busy moment hits them alike. The first is the bare one. */
async function compare(title: string, url: string, routes: Route[]): Promise<void> {
  const rounds = routes.map((): Round[] => []);
  for (let n = 0; n < WARM_UP_ROUNDS + ROUNDS; n++)
    for (const [index, route] of routes.entries()) rounds[index]?.push(await round(url, route));

  const rows = rounds.map((all, index) => {
    const timed = all.slice(WARM_UP_ROUNDS);
    const ratios = all.map(({ perSecond }, n) => (rounds[0]?.[n]?.perSecond ?? Number.NaN) / perSecond);
    const errors = all.reduce((sum, each) => sum + each.errors, 0);
    if (errors > 0) process.exitCode = 1;
    const row = {
      'requests/s': Math.round(
        quantile(
          timed.map(({ perSecond }) => perSecond),
          0.5,
        ),
      ),
      'p99 ms': Number(
        quantile(
          timed.flatMap(({ latencies }) => latencies),
          0.99,
        ).toFixed(1),
      ),
      'cost ÷ bare': Number(quantile(ratios.slice(WARM_UP_ROUNDS), 0.5).toFixed(2)),
      'while warming up': Number(quantile(ratios.slice(0, WARM_UP_ROUNDS), 0.5).toFixed(2)),
      errors,
    };
    return [routes[index]?.name, row];
  });
  console.log(`\n${title}: ${CONNECTIONS} connections, medians of ${ROUNDS} rounds`);
  console.table(Object.fromEntries(rows));
}

// wrangler would keep a trace of every request to an object, which takes longer than the request.
process.env.X_LOCAL_OBSERVABILITY = 'false';

const ISOLATES = 16;
const CROWDS: Record<string, Crowd> = {
  plain: { isolates: ISOLATES, calls: 10_000 },
  keyed: { isolates: ISOLATES, calls: 3000, isKeyed: true },
  'keyed, splits: 1': { isolates: ISOLATES, calls: 3000, isKeyed: true, splits: 1 },
  'in conversations': { isolates: ISOLATES, calls: 1000, inConversation: true },
};

function summarise({ calls }: Crowd, { seconds, errors, store, events }: Counts): object {
  const total = (objects: Work[], what: keyof Work): number => objects.reduce((sum, work) => sum + work[what], 0);
  const busiest = (what: keyof Work): number => Math.max(...store.map((work) => work[what]));
  const per = (count: number, unit: number): number => Number((count / unit).toPrecision(3));
  if (errors > 0) process.exitCode = 1;
  return {
    calls,
    'calls/s': per(calls, seconds),
    errors,
    'store: objects': store.length,
    'store: requests/call': per(total(store, 'requests'), calls),
    'store: rows/call': per(total(store, 'rows'), calls),
    'store: bytes/call': per(total(store, 'bytes'), calls),
    'busiest: requests/call': per(busiest('requests'), calls),
    'busiest: requests/s': per(busiest('requests'), seconds),
    'busiest: writes/call': per(busiest('writes'), calls),
    'events: requests/s': per(total(events, 'requests'), seconds),
    'events: rows/request': per(total(events, 'rows'), total(events, 'requests')),
  };
}

async function countWork(): Promise<void> {
  const worker = await startWorker({ configs: [fileURLToPath(new URL('wrangler.counting.jsonc', folder))] });
  const table: Record<string, Record<string, unknown>> = {};
  try {
    for (const [name, crowd] of Object.entries(CROWDS)) {
      const response = await fetch(worker.url, { method: 'POST', body: JSON.stringify(crowd) });
      for (const [figure, value] of Object.entries(summarise(crowd, await response.json()))) {
        table[figure] = { ...table[figure], [name]: value };
      }
    }
  } finally {
    await worker.stop();
  }
  console.log(`\nDurable Objects' work for one tool, called through ${ISOLATES} apps that stand for isolates`);
  console.table(table);
}

const IN_PROCESS = [
  { name: 'bare Hono route', path: '/bare' },
  { name: 'in-memory store', path: '/memory' },
];

async function measureWorkerd(): Promise<void> {
  const worker = await startWorker({ configs: [fileURLToPath(new URL('wrangler.jsonc', folder))] });
  await compare('workerd, through wrangler dev', worker.url, [
    ...IN_PROCESS,
    { name: 'Durable Objects', path: '/durable' },
    { name: 'Durable Objects, keyed', path: '/durable', isKeyed: true },
  ]).finally(() => worker.stop());
}

async function measureNode(): Promise<void> {
  const code = await bundle(new URL('node.ts', folder));
  const server = spawn(process.execPath, ['--input-type=module'], { stdio: ['pipe', 'pipe', 'inherit'] });
  server.stdin.end(code);
  await compare('Node', String(await once(server.stdout, 'data')).trim(), IN_PROCESS).finally(() => server.kill());
}

const PARTS: Record<string, () => Promise<void>> = { counts: countWork, workerd: measureWorkerd, node: measureNode };
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  const part = PARTS[name];
  if (!part) throw new Error(`There is no part "${name}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  await part();
}
agent.destroy();
