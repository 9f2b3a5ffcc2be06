import { env } from 'cloudflare:workers';
import { durableEvents, durableStore } from 'toolward/cloudflare';
import { guardedApp, loadApp } from './app.ts';

export { ToolwardEvents, ToolwardStore } from 'toolward/cloudflare';

const { STORE, EVENTS } = env as unknown as Record<'STORE' | 'EVENTS', Parameters<typeof durableStore>[0]>;

export default loadApp().route('/durable', guardedApp(durableStore(STORE), durableEvents(EVENTS)));
