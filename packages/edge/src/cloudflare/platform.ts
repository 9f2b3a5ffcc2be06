// oxlint-disable-next-line typescript/triple-slash-reference -- an ambient module cannot be imported
/// <reference path="../../cloudflare-workers.d.ts" />
import { DurableObject } from 'cloudflare:workers';

// What is used of the Workers runtime, spelled out so that the published types need none of its globals.

type SqlValue = string | number | ArrayBuffer | null;

export interface Sql {
  exec<Row = unknown>(query: string, ...bindings: SqlValue[]): { toArray(): Row[] };
}

export interface ObjectStorage {
  sql: Sql;
  transactionSync<T>(work: () => T): T;
  getAlarm(): Promise<number | null>;
  setAlarm(time: number): Promise<void>;
}

export interface Socket {
  accept(): void;
  send(message: string): void;
  close(code?: number, reason?: string): void;
  addEventListener(type: 'message' | 'close' | 'error', listener: (event: { data?: unknown }) => void): void;
  serializeAttachment(value: unknown): void;
  deserializeAttachment(): unknown;
}

export interface ObjectState {
  storage: ObjectStorage;
  acceptWebSocket(socket: Socket): void;
  getWebSockets(): Socket[];
}

/** A Durable Object binding, such as `env.TOOLWARD_STORE`. */
export interface Namespace {
  getByName(name: string): unknown;
}

/** `DurableObject`, with the brand by which `wrangler types` knows its subclasses. */
export const ObjectBase = DurableObject as unknown as new (
  state: unknown,
  env: unknown,
) => { __DURABLE_OBJECT_BRAND: never };
