import { createTestApp } from './app.ts';

declare const Deno: { serve(options: object, handler: unknown): void };

const onListen = ({ port }: { port: number }): void => console.log(`http://127.0.0.1:${port}`);
Deno.serve({ hostname: '127.0.0.1', port: 0, onListen }, createTestApp().app.fetch);
