import * as fc from 'fast-check';
import { validate } from 'toolward/output';
import { expect, test } from 'vitest';
import { fuzzRuns } from '../testing/fuzz.ts';
import { toSchema } from './schema.ts';

const key = fc.constantFrom('a', 'b', 'a.b', '__proto__', '');
const scalar = fc.constantFrom(null, true, false, 0, 1, -1, 2.5, '', 'a', '1', 'true', '[1]', '#', '%', '(');
const keyed = (member) => fc.array(fc.tuple(key, member), { maxLength: 3 }).map(Object.fromEntries);
const { value, schema } = fc.letrec((tie) => {
  const child = fc.oneof({ maxDepth: 3 }, fc.boolean(), tie('schema'), tie('schema'));
  const keyword = (names, argument) => fc.tuple(fc.constantFrom(...names.split(' ')), argument);
  const maps = 'properties patternProperties dependentSchemas dependencies $defs';
  const applicators =
    'items additionalItems additionalProperties propertyNames contains not if then else unevaluatedItems unevaluatedProperties';
  const bounds = 'minimum exclusiveMaximum multipleOf minLength maxItems minContains maxProperties';
  const entry = fc.oneof(
    keyword('type', fc.constantFrom('string', 'integer', 'object', 'array', ['null', 'boolean'])),
    keyword(bounds, fc.nat(3)),
    keyword('required enum', fc.array(key, { maxLength: 2 })),
    keyword('$ref $dynamicRef', fc.constantFrom('#', '#/$defs/a', '#/properties/a', '#a')),
    keyword('$id $anchor $dynamicAnchor pattern', fc.constantFrom('a', 'b')),
    keyword(maps, keyed(child)),
    keyword(applicators, child),
    keyword('allOf anyOf oneOf prefixItems', fc.array(child, { maxLength: 3 })),
    keyword(
      `${maps} ${bounds} type const format nullable uniqueItems items anyOf required $ref $id $anchor $schema`,
      tie('value'),
    ),
  );
  return {
    value: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie('value'), { maxLength: 3 }), keyed(tie('value'))),
    schema: fc.array(entry, { maxLength: 3 }).map(Object.fromEntries),
  };
});

function compiles(source) {
  try {
    return toSchema(source);
  } catch (error) {
    expect(String(error)).toMatch(/^TypeError: (Cannot use this JSON Schema|Expected a Standard Schema)/);
    return undefined;
  }
}

test('a schema is refused at set-up, or explains every value that it refuses', { timeout: 3_600_000 }, async () => {
  const property = fc.property(schema, value, (source, data) => {
    const result = compiles(source)?.validate(data);
    if (result && !result.ok) expect(result.violations[0].message).not.toMatch('could not be checked');
  });
  await fc.assert(property, { seed: 1, numRuns: fuzzRuns(2000) });
});

test('whatever a strategy mends is valid, and the original is untouched', { timeout: 3_600_000 }, async () => {
  const property = fc.property(
    schema,
    value,
    fc.constantFrom('coerce-and-warn', 'strip-extra'),
    (source, data, onInvalid) => {
      if (!compiles(source)) return;
      const before = JSON.stringify(data);
      const result = validate(data, source, { onInvalid });
      if (result.success) expect(validate(result.data, source).success).toBe(true);
      expect(JSON.stringify(data)).toBe(before);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: fuzzRuns(1000) });
});
