import { lineage } from '../schema/path.ts';
import type { FailureStrategy, OutputOptions } from './types.ts';

/** The entry of `fields` for `path`, or for the nearest path above it, with that path. */
export function nearest<T>(fields: Record<string, T> | undefined, path: string): [path: string, entry: T] | undefined {
  if (!fields) return undefined;
  for (const at of lineage(path)) {
    const keys = [at, at.replace(/\[\d+]/g, '[*]')].flatMap((key) => [key, key.replace(/^\$\.?/, '')]);
    for (const key of keys) if (Object.hasOwn(fields, key)) return [at, fields[key] as T];
  }
  return undefined;
}

export function strategyAt({ fieldStrategies, onInvalid }: OutputOptions, path: string): FailureStrategy | undefined {
  return nearest(fieldStrategies, path)?.[1] ?? onInvalid;
}

/** A field marked `throw` or `error-result` is one that nothing may stand in for. */
export function isStrict({ fieldStrategies }: OutputOptions, path: string): boolean {
  return /throw|error/.test(nearest(fieldStrategies, path)?.[1] ?? '');
}

export function allStrategies({ onInvalid = 'throw', fieldStrategies }: OutputOptions): FailureStrategy[] {
  return [onInvalid, ...Object.values(fieldStrategies ?? {})];
}
