// The part of this module that the project uses. Cloudflare's own types are global, and clash with the DOM's.
declare module 'cloudflare:workers' {
  export class DurableObject {
    constructor(state: unknown, env: unknown);
    protected ctx: {
      storage: { kv: { get<T>(key: string): T | undefined; put(key: string, value: unknown): void } };
    };
  }
  export const env: import('./example/env.ts').Env;
  export function waitUntil(work: Promise<unknown>): void;
}
