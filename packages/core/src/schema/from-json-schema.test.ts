import { fromJsonSchema } from 'toolward';
import { validate } from 'toolward/output';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';

const passes = (schema, value, options) => !fromJsonSchema(schema, options)['~standard'].validate(value).issues;
const told = (schema, value) => validate(value, schema).violations.map(({ llmMessage }) => llmMessage);
const text = { type: 'string' };

test.each([
  [{ type: 'number' }, [1.5], [NaN, Infinity, 1n, '1']],
  [{ type: 'integer', nullable: true }, [1, null], [1.5]],
  [{ allOf: [{ enum: [1] }], nullable: true }, [1, null], [2]],
  [{ const: { a: [1], b: null } }, [{ b: null, a: [1] }], [{ a: [1] }, '{"a":[1],"b":null}']],
  [{ enum: [0, [false]] }, [0, [false]], [false, [0]]],
  [{ exclusiveMinimum: 1, maximum: 2 }, [2, 'a'], [1, 3, NaN]],
  [{ minimum: 1, exclusiveMinimum: true }, [2], [1]],
  [{ multipleOf: 0.01 }, [19.99, 0.07], [0.015]],
  [{ minLength: 2, maxLength: 2 }, ['😀😀'], ['😀', 'abc']],
  [{ pattern: '^[\\w-.]+\\_$' }, ['a-b_'], ['a b_']],
  [{ pattern: '^\\p{L}$' }, ['é'], ['1']],
  [{ prefixItems: [text], items: false }, [['a'], []], [[1], ['a', 'b']]],
  [{ items: [text], additionalItems: { type: 'number' } }, [['a', 1]], [['a', 'b']]],
  [
    { uniqueItems: true },
    [[1, '1', [1]]],
    [
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
    ],
  ],
  [{ contains: text, minContains: 2, maxContains: 2 }, [['a', 1, 'b']], [['a'], ['a', 'b', 'c']]],
  [{ required: ['toString'] }, [{ toString: 1 }], [{}, { toString: undefined }]],
  [
    { properties: { a: text }, additionalProperties: false, maxProperties: 0 },
    [{ a: undefined, b: undefined }],
    [{ a: 'a' }],
  ],
  [{ additionalProperties: false }, [{}], [JSON.parse('{"__proto__":1}')]],
  [{ patternProperties: { '^a': text, b$: { minLength: 2 } } }, [{ ab: 'xy' }], [{ ab: 'x' }, { ab: 1 }]],
  [{ propertyNames: { maxLength: 1 } }, [{ a: 1 }], [{ ab: 1 }]],
  [{ dependencies: { a: ['b'], c: { required: ['d'] } } }, [{ a: 1, b: 1 }], [{ a: 1 }, { c: 1 }]],
  [{ oneOf: [{ minimum: 1 }, { maximum: 2 }] }, [0, 3], [1]],
  [{ not: text }, [1], ['a']],
  [JSON.parse('{"if":{"minimum":0},"then":{"const":1},"else":{"const":-1}}'), [1, -1], [2, -2]],
  [
    { anyOf: [{ properties: { a: text } }, { properties: { b: text } }], unevaluatedProperties: false },
    [{ a: '', b: '' }],
    [{ a: '', b: 1 }],
  ],
  [{ allOf: [{ prefixItems: [text] }], unevaluatedItems: false }, [['a']], [['a', 'b']]],
  [{ $ref: '#/definitions/a~1b%20c', definitions: { 'a/b c': text } }, ['a'], [1]],
  [
    { $id: 'https://example.com/a', $ref: 'b#x', $defs: { b: { $id: 'b', $defs: { x: { $anchor: 'x', ...text } } } } },
    ['a'],
    [1],
  ],
  [
    {
      $ref: 'list',
      $defs: {
        mine: { $dynamicAnchor: 'item', ...text },
        list: { $id: 'list', items: { $dynamicRef: '#item' }, $defs: { any: { $dynamicAnchor: 'item' } } },
      },
    },
    [['a']],
    [[1]],
  ],
  [true, [1], []],
  [false, [], [1]],
])('keywords of %j', (schema, valid, invalid) => {
  for (const value of valid) expect(passes(schema, value)).toBe(true);
  for (const value of invalid) expect(passes(schema, value)).toBe(false);
});

test.each([
  ['date', ['2024-02-29'], ['2023-02-29', '2024-13-01', '2024-1-1', '1/2/2024', '']],
  ['time', ['23:59:60Z', '08:30:00.5+02:00'], ['24:00:00Z', '08:30:00']],
  ['date-time', ['2024-02-29T08:30:00Z'], ['2024-02-30T08:30:00Z', '2024-02-29', '2024-02-29T08:30:00']],
  ['duration', ['P1DT2H', 'P2W'], ['P', 'PT', 'P1H']],
  ['email', ["o'neil+x@mail.example.org"], ['a@b', 'a..b@c.de', 'a b@c.de', 'a@-b.de', 'a@b@c.de']],
  ['hostname', ['a-b.example', 'localhost'], ['-a', 'a..b', 'a_b', 'a'.repeat(64)]],
  ['ipv4', ['10.0.0.255'], ['1.2.3', '1.2.3.256', '01.2.3.4', '1.2.3.4.']],
  ['ipv6', ['::1', '::ffff:1.2.3.4'], [':::', '1.2.3.4', '::1]/']],
  ['uri', ['https://example.com/a?b#c', 'urn:a:b'], ['example.com', 'https://example.com/a b']],
  ['uuid', ['123e4567-e89b-12d3-a456-426614174000'], ['123e4567e89b12d3a456426614174000']],
  ['constructor', ['anything'], []],
])('format %s', (format, valid, invalid) => {
  for (const value of valid) expect(passes({ format }, value), value).toBe(true);
  for (const value of invalid) {
    expect(passes({ format }, value), value).toBe(false);
    expect(validate(value, fromJsonSchema({ format }, { formats: false })).success).toBe(true);
  }
});

test('only draft 7 ignores keywords beside a $ref', () => {
  const schema = { $ref: '#/definitions/a', maxLength: 1, definitions: { a: text } };
  expect(passes(schema, 'ab')).toBe(false);
  expect(passes(schema, 'ab', { draft: '07' })).toBe(true);
  expect(passes({ ...schema, $schema: 'http://json-schema.org/draft-07/schema#' }, 'ab')).toBe(true);
});

test.each([
  [{ properties: { a: { $ref: 'https://example.com/a.json' } } }, /a\.json is not in the document/],
  [{ $ref: '#/constructor' }, /not in the document/],
  [{ $ref: '#' }, /leads back to itself/],
  [
    { properties: { a: { $ref: '#/$defs/b' } }, anyOf: [{ $ref: '#/$defs/b' }], $defs: { b: { not: { $ref: '#' } } } },
    /leads back/,
  ],
  [{ $dynamicRef: '#' }, /leads back to itself/],
  [{ pattern: '(' }, /bad pattern/],
  [{ type: 'dict' }, /unknown type "dict"/],
  [{ required: true }, /required must be array/],
  [{ minimum: '1' }, /minimum must be number/],
  [{ exclusiveMinimum: '1' }, /bound "1" is no number/],
  [{ $recursiveRef: '#' }, /recursiveRef/],
  [{ properties: { a: 'string' } }, /found string/],
  [{ items: z.string() }, /library's schema/],
  [{ items: v.string() }, /library's schema/],
])('refuses schema %# at set-up', (schema, message) => {
  expect(() => fromJsonSchema(schema)).toThrow(TypeError);
  expect(() => fromJsonSchema(schema)).toThrow(message);
});

test('refuses a draft that it does not know', () => {
  expect(() => fromJsonSchema({}, { draft: 'draft-07' })).toThrow("'07' or '2020-12'");
});

test('is a Standard Schema that describes itself', () => {
  const schema = { properties: { 'a.b': { items: text } } };
  const standard = fromJsonSchema(schema)['~standard'];
  expect(standard.validate({ 'a.b': [1] }).issues).toEqual([
    { message: 'Expected string, got number', path: ['a.b', 0] },
  ]);
  expect(standard.validate({})).toEqual({ value: {} });
  expect(standard.jsonSchema.input({ target: 'draft-07' })).toBe(schema);
});

describe('hard values', () => {
  test('deep and cyclic ones are violations', () => {
    const cyclic = [];
    cyclic.push(cyclic, cyclic);
    let deep = [];
    for (let i = 0; i < 100_000; i++) deep = [deep];
    for (const value of [cyclic, deep])
      expect(told({ items: { $ref: '#' } }, value)).toEqual(['$: The value could not be checked']);
    expect(passes({ uniqueItems: true }, cyclic)).toBe(false);
  });

  test('a recursive union reads each member a bounded number of times', () => {
    const branch = (op) => ({ type: 'object', properties: { left: { $ref: '#' }, op: { const: op } } });
    const schema = { anyOf: [branch('and'), branch('or'), text] };
    let reads = 0;
    let value = 1;
    for (let i = 0; i < 20; i++) {
      const left = value;
      value = {
        get left() {
          reads++;
          return left;
        },
        op: 'or',
      };
    }
    expect(told(schema, value)).toEqual([`$${'.left'.repeat(20)}: Expected object | string, got number`]);
    expect(reads).toBeLessThan(1000);
  });

  test('one that changed since its last check is checked anew', () => {
    const schema = { type: 'array', items: { $ref: '#' } };
    const value = [[[]]];
    expect(validate(value, schema).success).toBe(true);
    value[0][0] = 1;
    expect(validate(value, schema).success).toBe(false);
  });

  test('violations are capped and long values clipped', () => {
    expect(
      told(
        { items: text },
        Array.from({ length: 10_000 }, () => 1),
      ),
    ).toHaveLength(50);
    expect(told({ enum: ['a'] }, `${'x'.repeat(59)}😀😀`)).toEqual([`$: Expected "a", got "${'x'.repeat(59)}…"`]);
  });
});

test('a union speaks of the branch that was meant', () => {
  expect(told({ anyOf: [text, { type: 'array', items: text }] }, [1])).toEqual(['$[0]: Expected string, got number']);
  const byId = { type: 'object', required: ['id', 'region'] };
  const byName = { type: 'object', properties: { name: text }, required: ['name'] };
  expect(told({ anyOf: [byId, byName] }, { name: 1 })).toEqual(['$.name: Expected string, got number']);
});

test('a missing key is described by its kind, through a $ref too', () => {
  const schema = { properties: { a: { $ref: '#/$defs/a' } }, required: ['a', 'b'], $defs: { a: { enum: [1, 2] } } };
  expect(told(schema, {})).toEqual([
    '$.a: Required field is missing, expected 1 | 2',
    '$.b: Required field is missing, expected a value',
  ]);
});
