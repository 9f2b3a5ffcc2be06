import { serve } from '@hono/node-server';
import { loadApp } from './app.ts';

serve({ fetch: loadApp().fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
  console.log(`http://127.0.0.1:${port}`),
);
