import { isObject, type JsonObject } from '../base/object.ts';
import { toJson } from '../base/to-json.ts';
import type { Structure } from '../schema/types.ts';

/** Where the first value that passes `test` is. `depth` counts the arrays and objects around a value. */
export function findPath(
  value: unknown,
  test: (value: unknown, depth: number) => boolean,
  depth = 0,
): (string | number)[] | undefined {
  if (test(value, depth)) return [];
  if (typeof value !== 'object' || value === null) return undefined;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const rest = findPath((value as JsonObject)[key], test, depth + 1);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** The objects in the arguments that have keys which the library's output lacks, each with its output. */
export type Losses = Map<object, unknown>;

/** Whether `output` has no such key. A transform may have made it anything. */
export function lacks(output: unknown, key: string): boolean {
  return !isObject(output) || !Object.hasOwn(output, key);
}

/** Compares arguments with the library's output for them. Every valid call pays for this, so it builds nothing early. */
export function findLosses(input: unknown, output: unknown, losses?: Losses): Losses | undefined {
  if (input === output || typeof input !== 'object' || input === null) return losses;
  const members = output as JsonObject | undefined;
  if (Array.isArray(input)) {
    for (let index = 0; index < input.length; index++) losses = findLosses(input[index], members?.[index], losses);
    return losses;
  }
  for (const key of Object.keys(input)) {
    const member = (input as JsonObject)[key];
    if (member !== undefined && lacks(output, key)) (losses ??= new Map()).set(input, output);
    if (typeof member === 'object') losses = findLosses(member, members?.[key], losses);
  }
  return losses;
}

const pathMarks = /* @__PURE__ */ new WeakMap<Structure, boolean>();

/** Whether a schema has a `file-path` field anywhere. */
export function marksPaths(structure: Structure): boolean {
  let marks = pathMarks.get(structure);
  if (marks === undefined)
    pathMarks.set(structure, (marks = JSON.stringify(toJson(structure.root)).includes('"format":"file-path"')));
  return marks;
}
