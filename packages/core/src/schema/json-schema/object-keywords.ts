import { isObject, type JsonObject } from '../../base/object.ts';
import { OR } from '../word-violation.ts';
import { all, below, type Check, type Compile, collect, fail } from './keyword-check.ts';
import { type Keywords, toRegExp } from './keywords.ts';

/** A key that holds `undefined` is absent, as it would be in JSON. */
function has(value: JsonObject, key: string): boolean {
  return value[key] !== undefined && Object.hasOwn(value, key);
}

/** Checks the keys that `declared` and `patterns` cover, and gives the others to `rest`. */
export function members(
  declared: Map<string, Check>,
  patterns: [RegExp, Check][],
  rest?: Check,
  unseenOnly?: boolean,
): Check {
  return (value, report, seen) => {
    if (!isObject(value)) return true;
    let ok = true;
    // With `for…in` here, Node 24 compiles this function and throws the result away, over and over.
    for (const key of Object.keys(value)) {
      const member = value[key];
      if (member === undefined || (unseenOnly && seen?.has(key))) continue;
      let check = declared.get(key);
      for (const [pattern, more] of patterns) if (pattern.test(key)) check = check ? all([check, more]) : more;
      check ??= rest;
      if (!check) continue;
      seen?.add(key);
      if (check(member, report && below(report, key))) continue;
      if (!report) return false;
      ok = false;
    }
    return ok;
  };
}

/** The check for keys that nothing else covers. */
export function restCheck(node: Keywords, rest: unknown, compile: Compile): Check | undefined {
  if (rest !== false) return rest === undefined ? rest : compile(rest);
  const keys = Object.keys({ ...node.properties, ...node.patternProperties });
  const expected = keys.length ? `one of the fields ${keys.join(OR)}` : 'no such field';
  return (value, report) => fail(report, 'UNKNOWN_FIELD', expected, value);
}

export function objectChecks(node: Keywords, compile: Compile): Check[] {
  const checks: Check[] = [];
  const declared = new Map(Object.entries(node.properties ?? {}).map(([key, child]) => [key, compile(child)]));
  const patterns = Object.entries(node.patternProperties ?? {}).map(([pattern, child]): [RegExp, Check] => [
    toRegExp(pattern),
    compile(child),
  ]);
  const rest = restCheck(node, node.additionalProperties, compile);

  function present(keys: string[]): Check {
    return (value, report) => {
      if (!isObject(value)) return true;
      let ok = true;
      for (const key of keys) {
        if (has(value, key)) continue;
        if (!report) return false;
        // The key's own schema says what it wants when it is given nothing.
        const check = declared.get(key);
        const expected = (check && collect(check, undefined, '', 1)[0]?.expected) ?? 'a value';
        ok = fail(below(report, key), 'MISSING_REQUIRED', expected, undefined);
      }
      return ok;
    };
  }

  if (declared.size || patterns.length || rest) checks.push(members(declared, patterns, rest));
  if (node.required) checks.push(present(node.required));
  for (const dependents of [node.dependentRequired, node.dependentSchemas]) {
    for (const [key, dependent] of Object.entries(dependents ?? {})) {
      const check = Array.isArray(dependent) ? present(dependent) : compile(dependent);
      checks.push((value, report, seen) => !isObject(value) || !has(value, key) || check(value, report, seen));
    }
  }
  if (node.propertyNames !== undefined) {
    const check = compile(node.propertyNames);
    checks.push((value, report) => {
      const bad = isObject(value) ? Object.keys(value).filter((key) => has(value, key) && !check(key)) : [];
      for (const key of report ? bad : []) {
        const expected = `a field name with ${collect(check, key, '', 1)[0]?.expected}`;
        fail(below(report, key), 'UNKNOWN_FIELD', expected, (value as JsonObject)[key]);
      }
      return !bad.length;
    });
  }
  return checks;
}
