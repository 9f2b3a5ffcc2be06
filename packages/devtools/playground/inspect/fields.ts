import { type Fields, isFields } from '../../src/model/values.ts';

export type Path = readonly (string | number)[];

export const fieldsOf = (value: unknown): Fields => (isFields(value) ? value : {});
export const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.filter(isFields) : []);
export const stringOf = (value: unknown): string => (typeof value === 'string' ? value : '');

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Fields | null | undefined)?.[key], root);
}

/** A copy of `root` with `value` at `path`, and every other field in its place. */
export function withValueAt(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const member = withValueAt(valueAt(root, [key]), rest, value);
  return Array.isArray(root) ? root.with(key as number, member) : { ...fieldsOf(root), [key]: member };
}
