import { isObject, type JsonObject, setKey } from '../base/object.ts';
import { isEqual } from '../parse/equal.ts';
import { childPath } from '../schema/path.ts';
import type { Structure } from '../schema/types.ts';
import { type Losses, lacks } from './inspect.ts';
import type { CallFacts, ObjectPlace, Place, Spot, ValueRule } from './place.ts';
import { recorder } from './record.ts';
import { CONTENT_RULES, KEY_RULES, TYPE_RULES } from './rules/list.ts';
import { admits, declares, memberNodes, type Shape, shapeFinder, typeOf } from './shape.ts';
import type { Repair, RepairRule } from './types.ts';

/** One pass over the arguments. */
export interface Pass {
  structure: Structure;
  call: CallFacts;
  /** Where the changes are recorded. */
  repairs: Repair[];
  isOn: (rule: RepairRule) => boolean;
  /** Whether the library found nothing wrong at a path. It may accept more than its structure says. */
  isSound?: ((path: string) => boolean) | undefined;
  /** Known only for arguments that passed validation. */
  losses?: Losses | undefined;
  /** Gets an object with the undeclared keys that the library would drop from it, and gives what is to stay of it. */
  onDropped?: (object: JsonObject, keys: string[], place: ObjectPlace) => JsonObject;
}

/** What a value becomes under a union, and the repairs that make it so. */
interface Reading {
  before: unknown;
  after: unknown;
  repairs: Repair[];
}

/** Walks the arguments beside their schema and applies the rules. Copies what it changes, and nothing else. */
export function mend(args: unknown, { structure, call, repairs, isOn, isSound, losses, onDropped }: Pass): unknown {
  const record = recorder(repairs, isOn);
  const shapesOf = shapeFinder(structure);
  // Branches of a union share members. Without this, nested unions would read them exponentially often.
  const readings = new Map<Shape[], Map<string, Reading>>();
  // Inside a union, the library reports on the branch that it guessed, so `isSound` does not hold there.
  let unionsAround = 0;
  const fits = (shape: Shape, value: unknown): boolean => shape.every((part) => structure.accepts(part, value));

  function mendValue(value: unknown, shapes: Shape[], spot: Spot): unknown {
    if (shapes.length === 1) return mendAs(value, { shape: shapes[0]!, ...spot, call });
    const known = readings.get(shapes) ?? new Map<string, Reading>();
    let reading = known.get(spot.path);
    if (!reading || reading.before !== value) {
      unionsAround++;
      reading = readUnion(value, shapes, spot);
      unionsAround--;
      readings.set(shapes, known.set(spot.path, reading));
    }
    for (const repair of reading.repairs) repairs.push(repair);
    return reading.after;
  }

  function readUnion(before: unknown, shapes: Shape[], spot: Spot): Reading {
    const readAs = (shape: Shape): Reading => {
      const start = repairs.length;
      return { before, after: mendAs(before, { shape, ...spot, call }), repairs: repairs.splice(start) };
    };
    const ofSameType = shapes.filter((shape) => admits(shape, typeOf(before)));
    const isSettled = ofSameType.length === 1 && typeof before === 'object';
    const settled = isSettled ? ofSameType[0] : ofSameType.find((shape) => fits(shape, before));
    if (settled) return readAs(settled);

    // The least change wins: keeping the type, then converting the value, then putting it in a list.
    const others = shapes.filter((shape) => !ofSameType.includes(shape));
    for (const group of [ofSameType, others.filter((shape) => !admits(shape, 'array')), others]) {
      const [first, ...rest] = group.flatMap((shape) => {
        const reading = readAs(shape);
        return reading.after !== before && fits(shape, reading.after) ? reading : [];
      });
      if (!first) continue;
      if (rest.every((reading) => isEqual(reading.after, first.after))) return first;
      break;
    }
    return { before, after: before, repairs: [] };
  }

  function mendAs(value: unknown, place: Place): unknown {
    const apply = ([name, rule]: [RepairRule, ValueRule]): void => {
      const mended = isOn(name) ? rule(value, place) : undefined;
      if (mended !== undefined && mended !== value && record(name, place.path, value, mended)) value = mended;
    };
    for (const rule of TYPE_RULES) if (!admits(place.shape, typeOf(value))) apply(rule);
    CONTENT_RULES.forEach(apply);
    if (!admits(place.shape, typeOf(value))) return value;
    if (isObject(value)) value = mendKeys(value, place);
    return typeof value === 'object' && value !== null ? mendMembers(value as JsonObject, place) : value;
  }

  function mendKeys(object: JsonObject, { shape, ...spot }: Place): JsonObject {
    const isDropped = (key: string): boolean =>
      !!losses?.has(object) &&
      Object.hasOwn(object, key) &&
      lacks(losses.get(object), key) &&
      // The rest of a record, a loose object or a value of any shape went into a transform.
      shape.some((part) => part.properties) &&
      !declares(shape, key) &&
      memberNodes(shape, key).every((node) => node === false);
    const place: ObjectPlace = {
      ...spot,
      shape,
      fits,
      record,
      shapesAt: (key) => shapesOf(memberNodes(shape, key)),
      rejects: (key) => isDropped(key) || memberNodes(shape, key).includes(false),
    };
    const mended = KEY_RULES.reduce((current, rule) => rule(current, place), object);
    const dropped = mended === object && losses?.has(object) ? Object.keys(object).filter(isDropped) : [];
    return onDropped && dropped.length > 0 ? onDropped(object, dropped, place) : mended;
  }

  function mendMembers(container: JsonObject, { shape, path, depth }: Place): JsonObject {
    let copy: JsonObject | undefined;
    for (const key of Array.isArray(container) ? container.keys() : Object.keys(container)) {
      const nodes = memberNodes(shape, key);
      // Every path below would repeat a runaway key.
      const spot = { path: childPath(path, typeof key === 'string' ? key.slice(0, 256) : key), key, depth: depth + 1 };
      if (nodes.length === 0 || (unionsAround === 0 && isSound?.(spot.path))) continue;
      const mended = mendValue(container[key], shapesOf(nodes), spot);
      if (Object.is(mended, container[key])) continue;
      copy ??= (Array.isArray(container) ? [...container] : { ...container }) as JsonObject;
      setKey(copy, String(key), mended);
    }
    return copy ?? container;
  }

  return mendValue(args, shapesOf([structure.root]), { path: '$', key: call.tool, depth: 0 });
}
