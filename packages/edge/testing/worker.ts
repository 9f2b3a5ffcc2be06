import { DurableObject, env } from 'cloudflare:workers';
import { Hono } from 'hono';
import { durableEvents, durableStore } from 'toolward/cloudflare';
import { createTestApp } from './app.ts';

export { ToolwardEvents, ToolwardStore } from 'toolward/cloudflare';

/** Counts executions, where a killed process cannot lose the count. */
export class Tally extends DurableObject {
  add(amount: number): number {
    const total = (this.ctx.storage.kv.get<number>('total') ?? 0) + amount;
    this.ctx.storage.kv.put('total', total);
    return total;
  }
}

interface Env {
  STORE: { getByName(name: string): unknown };
  EVENTS: { getByName(name: string): unknown };
  TALLY: { getByName(name: string): Tally };
  FIRST: { fetch(request: Request): Promise<Response> };
}

const { STORE, EVENTS, TALLY, FIRST } = env as unknown as Env;
const count = (name: string, bindings: unknown): unknown => (bindings as Env).TALLY.getByName(name).add(1);
let instance: string | undefined;

export default new Hono()
  .get('/instance', (c) => c.json((instance ??= crypto.randomUUID())))
  .get('/tally/:name', async (c) => c.json(await Promise.resolve(TALLY.getByName(c.req.param('name')).add(0))))
  .all('/first/*', (c) => FIRST.fetch(new Request(c.req.url.replace('/first/', '/'), c.req.raw)))
  .route('/memory', createTestApp({ count }).app)
  .route('/', createTestApp({ count, store: durableStore(STORE), events: durableEvents(EVENTS) }).app);
