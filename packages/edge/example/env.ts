import type { Desk } from './desk.ts';

/** A binding, whose objects' methods are called over RPC. */
interface Namespace<T> {
  getByName(name: string): {
    [Name in keyof T]: T[Name] extends (...args: infer Args) => infer Result
      ? (...args: Args) => Promise<Result>
      : never;
  };
}

/** The bindings of wrangler.jsonc, and the secrets. In a project of your own, `wrangler types` writes this. */
export interface Env {
  TOOLWARD_STORE: Namespace<unknown>;
  TOOLWARD_EVENTS: Namespace<unknown>;
  DESKS: Namespace<Desk>;
  ALLOWED_ORIGINS: string;
  CALLER_TOKEN?: string;
  OPERATOR_TOKEN?: string;
}
