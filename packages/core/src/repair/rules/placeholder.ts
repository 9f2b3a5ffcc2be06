import type { JsonObject } from '../../base/object.ts';
import { childPath } from '../../schema/path.ts';
import type { ObjectPlace } from '../place.ts';
import { admits, declaredKeys, memberNodes, requiredKeys, type Shape, typeOf } from '../shape.ts';

/** Whether this is one of the things that models send for "nothing". */
export function isPlaceholder(value: unknown): boolean {
  if (typeof value === 'string') return /^(?:null|NULL|None|undefined)?$/.test(value.trim());
  return value === null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/** Leaves out an optional key whose value stands for "nothing" and is not valid there. */
export function dropPlaceholders(object: JsonObject, place: ObjectPlace): JsonObject {
  let kept = object;
  for (const key of declaredKeys(place.shape)) {
    const value = object[key];
    if (!Object.hasOwn(object, key) || !isPlaceholder(value) || requiredKeys(place.shape).includes(key)) continue;
    if (
      place.shapes
        .of(memberNodes(place.shape, key))
        .some((shape) => place.shapes.fits(shape, value) || mayBeMeant(value, shape))
    )
      continue;
    if (!place.record(value === null ? 'null-optional' : 'placeholder-optional', childPath(place.path, key), value))
      continue;
    if (kept === object) kept = { ...object };
    delete kept[key];
  }
  return kept;
}

/** An empty list of ids is not "all ids", `None` may be a choice, and where null is allowed, its name means null. */
function mayBeMeant(value: unknown, shape: Shape): boolean {
  if (typeof value !== 'string') return value !== null && admits(shape, typeOf(value));
  return (value === 'None' && admits(shape, 'string')) || (/^(?:null|None)$/.test(value) && admits(shape, 'null'));
}
