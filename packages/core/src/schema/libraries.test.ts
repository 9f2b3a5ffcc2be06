import { Type as Box0 } from '@sinclair/typebox';
import { type } from 'arktype';
import { validate } from 'toolward/output';
import { fromValibot } from 'toolward/valibot';
import { fromZod } from 'toolward/zod';
import Box1 from 'typebox';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { toSchema } from './schema.ts';

const json = {
  type: 'object',
  properties: {
    name: { type: 'string', minLength: 2 },
    age: { type: 'integer', minimum: 0 },
    unit: { enum: ['c', 'f'] },
    code: { type: 'string', pattern: '^[A-Z]+$' },
    mail: { type: 'string', format: 'email' },
    tags: { type: 'array', items: { type: 'string' }, maxItems: 2 },
    size: { type: ['number', 'null'] },
    shape: {
      anyOf: [
        {
          type: 'object',
          properties: { kind: { const: 'box' }, side: { type: 'number' } },
          required: ['kind', 'side'],
        },
        { type: 'object', properties: { kind: { const: 'dot' } }, required: ['kind'] },
      ],
    },
  },
  required: ['name', 'age', 'unit', 'code', 'mail', 'tags', 'size', 'shape'],
  additionalProperties: false,
};
const classic = (zod) =>
  zod
    .object({
      name: zod.string().min(2),
      age: zod.number().int().min(0),
      unit: zod.enum(['c', 'f']),
      code: zod.string().regex(/^[A-Z]+$/),
      mail: zod.string().email(),
      tags: zod.array(zod.string()).max(2),
      size: zod.number().nullable(),
      shape: zod.discriminatedUnion('kind', [
        zod.object({ kind: zod.literal('box'), side: zod.number() }),
        zod.object({ kind: zod.literal('dot') }),
      ]),
    })
    .strict();
const small = mini.strictObject({
  name: mini.string().check(mini.minLength(2)),
  age: mini.int().check(mini.gte(0)),
  unit: mini.enum(['c', 'f']),
  code: mini.string().check(mini.regex(/^[A-Z]+$/)),
  mail: mini.email(),
  tags: mini.array(mini.string()).check(mini.maxLength(2)),
  size: mini.nullable(mini.number()),
  shape: mini.union([
    mini.object({ kind: mini.literal('box'), side: mini.number() }),
    mini.object({ kind: mini.literal('dot') }),
  ]),
});
const entries = {
  name: v.pipe(v.string(), v.minLength(2)),
  age: v.pipe(v.number(), v.integer(), v.minValue(0)),
  unit: v.picklist(['c', 'f']),
  code: v.pipe(v.string(), v.regex(/^[A-Z]+$/)),
  mail: v.pipe(v.string(), v.email()),
  tags: v.pipe(v.array(v.string()), v.maxLength(2)),
  size: v.nullable(v.number()),
  shape: v.variant('kind', [
    v.object({ kind: v.literal('box'), side: v.number() }),
    v.object({ kind: v.literal('dot') }),
  ]),
};
const boxed = (Type) =>
  Type.Object(
    {
      name: Type.String({ minLength: 2 }),
      age: Type.Integer({ minimum: 0 }),
      unit: Type.Union([Type.Literal('c'), Type.Literal('f')]),
      code: Type.String({ pattern: '^[A-Z]+$' }),
      mail: Type.String({ format: 'email' }),
      tags: Type.Array(Type.String(), { maxItems: 2 }),
      size: Type.Union([Type.Number(), Type.Null()]),
      shape: Type.Union([
        Type.Object({ kind: Type.Literal('box'), side: Type.Number() }),
        Type.Object({ kind: Type.Literal('dot') }),
      ]),
    },
    { additionalProperties: false },
  );
const ark = type({
  name: 'string >= 2',
  age: 'number.integer >= 0',
  unit: "'c' | 'f'",
  code: /^[A-Z]+$/,
  mail: 'string.email',
  tags: 'string[] <= 2',
  size: 'number | null',
  shape: type({ kind: "'box'", side: 'number' }).or({ kind: "'dot'" }),
  '+': 'reject',
});

const described = {
  'JSON Schema': json,
  'Zod 4': classic(z),
  'Zod 3': fromZod(classic(z3)),
  'zod/mini': fromZod(small),
  Valibot: fromValibot(v.strictObject(entries)),
  'async Valibot': fromValibot(v.strictObjectAsync(entries)),
  'async Zod': classic(z).refine(async () => true),
  ArkType: ark,
  'TypeBox 0.34': boxed(Box0),
  'TypeBox 1': boxed(Box1),
};
const bare = { 'Zod 3': classic(z3), 'zod/mini': small, Valibot: v.strictObject(entries) };

const good = {
  name: 'Al',
  age: 3,
  unit: 'c',
  code: 'AB',
  mail: 'a@b.co',
  tags: [],
  size: null,
  shape: { kind: 'dot' },
};
const { name: _, ...nameless } = good;
const fields = 'one of the fields name | age | unit | code | mail | tags | size | shape';
const faults = [
  [{ ...good, name: 5 }, '$.name', 'WRONG_TYPE', 'string', 'number'],
  [{ ...good, name: null }, '$.name', 'WRONG_TYPE', 'string', 'null'],
  [nameless, '$.name', 'MISSING_REQUIRED', 'string', 'undefined'],
  [{ ...good, name: 'A' }, '$.name', 'CONSTRAINT_VIOLATION', 'at least 2 characters', '1'],
  [{ ...good, age: 1.5 }, '$.age', 'WRONG_TYPE', 'integer', 'number'],
  [{ ...good, age: -1 }, '$.age', 'CONSTRAINT_VIOLATION', 'at least 0', '-1'],
  [{ ...good, unit: 'k' }, '$.unit', 'ENUM_MISMATCH', '"c" | "f"', '"k"'],
  [{ ...good, code: 'ab' }, '$.code', 'PATTERN_MISMATCH', 'pattern ^[A-Z]+$', '"ab"'],
  [{ ...good, mail: 'nobody' }, '$.mail', 'PATTERN_MISMATCH', 'format email', '"nobody"'],
  [{ ...good, tags: ['a', 1] }, '$.tags[1]', 'WRONG_TYPE', 'string', 'number'],
  [{ ...good, tags: ['a', 'b', 'c'] }, '$.tags', 'CONSTRAINT_VIOLATION', 'at most 2 items', '3'],
  [{ ...good, size: 'big' }, '$.size', 'WRONG_TYPE', 'number | null', 'string'],
  [{ ...good, shape: { kind: 'box', side: 'x' } }, '$.shape.side', 'WRONG_TYPE', 'number', 'string'],
  [{ ...good, shape: { kind: 'ring' } }, '$.shape.kind', 'ENUM_MISMATCH', '"box" | "dot"', '"ring"'],
  [{ ...good, shape: {} }, '$.shape.kind', 'MISSING_REQUIRED', '"box" | "dot"', 'undefined'],
  [{ ...good, 'odd key': 1 }, '$["odd key"]', 'UNKNOWN_FIELD', fields, '1'],
  ['text', '$', 'WRONG_TYPE', 'object', 'string'],
];
const violationsOf = async (schema, value) => (await toSchema(schema).validate(value)).violations;

describe.each(Object.entries(described))('%s', (library, schema) => {
  test('passes a valid value', async () => {
    expect(await toSchema(schema).validate(good)).toEqual({ ok: true, value: good });
  });

  test.each(faults)('reports fault %# at its path', async (value, path, code, expected, received) => {
    const violations = await violationsOf(schema, value);
    expect(violations).toMatchObject([{ path, code, received }]);
    // ArkType sorts an object's keys, so its list of fields is in another order.
    if (library === 'ArkType' && code === 'UNKNOWN_FIELD') return;
    expect(violations[0].expected).toBe(expected);
    expect(violations).toEqual(await violationsOf(json, value));
  });
});

describe.each(Object.entries(bare))('%s without its adapter', (library, schema) => {
  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 16].map((index) => faults[index]))(
    'finds the path and code of fault %#',
    async (value, path, code) => {
      expect(await violationsOf(schema, value)).toMatchObject([{ path, code }]);
    },
  );

  test.each([0, 1, 4, 6, 9, 16].map((index) => [faults[index][0]]))(
    'words a wrong type or value %# alike',
    async (value) => {
      expect(await violationsOf(schema, value)).toEqual(await violationsOf(json, value));
    },
  );

  test('names the adapter when its shape is needed', () => {
    expect(toSchema(schema).structure).toBeUndefined();
    expect(() => toSchema(schema).requireStructure('Repair')).toThrow(
      library === 'Valibot' ? /^Repair.*fromValibot/ : /^Repair.*fromZod/,
    );
  });
});

test.each([
  ['Zod 4', z.object({ n: z.number().refine((n) => n > 1, 'Too few') })],
  ['Zod 3', z3.object({ n: z3.number().refine((n) => n > 1, 'Too few') })],
  [
    'Valibot',
    fromValibot(
      v.object({
        n: v.pipe(
          v.number(),
          v.check((n) => n > 1, 'Too few'),
        ),
      }),
    ),
  ],
  [
    'TypeBox 1',
    Box1.Object({
      n: Box1.Refine(
        Box1.Number(),
        (n) => n > 1,
        () => 'Too few',
      ),
    }),
  ],
])('a refinement of %s keeps its message', (_, schema) => {
  expect(validate({ n: 1 }, schema).violations).toMatchObject([
    { path: '$.n', code: 'CONSTRAINT_VIOLATION', message: 'Too few', llmMessage: '$.n: Too few' },
  ]);
  expect(validate({ n: 2 }, schema).success).toBe(true);
});

test('what a library coerces or trims is not reported beside a real fault', () => {
  const schema = z.object({ a: z.coerce.number(), b: z.string().trim().max(1), c: z.boolean() });
  expect(validate({ a: '1', b: ' x ', c: 0 }, schema).violations.map(({ path }) => path)).toEqual(['$.c']);
});

test('a validator that throws is a violation, and the model is not shown the error', async () => {
  const throwing = () => {
    throw new Error('secret');
  };
  for (const schema of [z.string().refine(throwing), v.pipe(v.string(), v.check(throwing))]) {
    const [violation] = await violationsOf(schema, 'a');
    expect(violation.message).toContain('secret');
    expect(violation.llmMessage).not.toContain('secret');
  }
});

test('dates, transforms and refinements do not stop a schema from describing its input', () => {
  for (const schema of [
    z.object({ at: z.date(), n: z.string().transform(Number) }),
    fromZod(z3.object({ at: z3.date(), n: z3.string().transform(Number) })),
    fromValibot(v.object({ at: v.date(), n: v.pipe(v.string(), v.trim(), v.transform(Number), v.number()) })),
    type({ at: 'Date', n: 'string.numeric.parse' }),
  ]) {
    expect(toSchema(schema).structure.root.properties.n.type).toBe('string');
  }
});

test('recursive TypeBox schemas resolve', () => {
  for (const schema of [
    Box0.Recursive((self) => Box0.Object({ kids: Box0.Array(self) })),
    Box1.Cyclic({ Node: Box1.Object({ kids: Box1.Array(Box1.Ref('Node')) }) }, 'Node'),
  ]) {
    expect(validate({ kids: [{ kids: 1 }] }, schema).violations).toMatchObject([{ path: '$.kids[0].kids' }]);
  }
});

test.each([
  [null],
  [undefined],
  ['string'],
  [[]],
  [new Map()],
  [{ city: z.string() }],
  [{ description: z.string() }],
  [{ city: { type: 'string' } }],
  [{ title: { type: 'string' }, description: { type: 'string' } }],
  [{ format: { enum: ['pdf'] }, pages: { type: 'number' } }],
  [{ name: 'a whole definition', description: 'Not its schema', parameters: { type: 'object' } }],
])('what is no schema (%#) is a TypeError', (source) =>
  expect(() => toSchema(source)).toThrow(/^Expected a Standard Schema/),
);

test('a map of fields is named as the mistake, and annotations alone are a schema', () => {
  expect(() => toSchema({ city: z.string() })).toThrow('a map of fields');
  expect(toSchema({ title: 'Any', description: 'Anything', readOnly: true, 'x-kind': 1 }).validate(1).ok).toBe(true);
  expect(toSchema({ format: 'email' }).validate('nobody').ok).toBe(false);
});

test('a schema is prepared once, and the empty one passes anything', () => {
  expect(toSchema(json)).toBe(toSchema(json));
  expect(toSchema({}).validate(1).ok).toBe(true);
});
