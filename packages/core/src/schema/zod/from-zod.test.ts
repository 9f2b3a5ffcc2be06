import { validate } from 'toolward/output';
import { fromZod } from 'toolward/zod';
import { expect, test } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';

const describeInput = (schema) => fromZod(schema)['~standard'].jsonSchema.input({ target: 'draft-2020-12' });
const text = { type: 'string' };

test.each([
  [
    z3.string().length(2).describe('Two'),
    mini.string().check(mini.length(2), mini.describe('Two')),
    { ...text, minLength: 2, maxLength: 2, description: 'Two' },
  ],
  [z3.string().url(), mini.url(), { ...text, format: 'uri' }],
  [z3.string().datetime(), mini.iso.datetime(), { ...text, format: 'date-time' }],
  [z3.string().regex(/a/i), mini.string().check(mini.regex(/a/i)), text],
  [z3.string().startsWith('a.'), mini.string().check(mini.startsWith('a.')), { ...text, pattern: '^a\\..*' }],
  [
    z3.number().int().gt(0).max(5).max(9),
    mini.int().check(mini.gt(0), mini.lte(5), mini.lte(9)),
    { type: 'integer', exclusiveMinimum: 0, maximum: 5 },
  ],
  [z3.nativeEnum({ A: 0, B: 1, 0: 'A', 1: 'B' }), mini.literal([0, 1]), { type: 'number', enum: [0, 1] }],
  [
    z3.string().array().nonempty(),
    mini.array(mini.string()).check(mini.minLength(1)),
    { type: 'array', items: text, minItems: 1 },
  ],
  [
    z3.tuple([z3.string()]),
    mini.tuple([mini.string()]),
    { type: 'array', prefixItems: [text], minItems: 1, maxItems: 1 },
  ],
  [
    z3.record(z3.string()),
    mini.record(mini.string(), mini.string()),
    { type: 'object', propertyNames: text, additionalProperties: text },
  ],
  [z3.string().and(z3.any()), mini.intersection(mini.string(), mini.any()), { allOf: [text, {}] }],
  [
    z3.string().brand().readonly().transform(Number),
    mini.pipe(mini.readonly(mini.string()), mini.transform(Number)),
    text,
  ],
  [z3.preprocess(String, z3.string()), mini.pipe(mini.transform(String), mini.string()), text],
  [
    z3
      .object({ a: z3.string().refine(async () => true), b: z3.string().optional(), c: z3.string().default('x') })
      .passthrough(),
    mini.looseObject({ a: mini.string(), b: mini.optional(mini.string()), c: mini._default(mini.string(), 'x') }),
    {
      type: 'object',
      properties: { a: text, b: text, c: { ...text, default: 'x' } },
      required: ['a'],
      additionalProperties: {},
    },
  ],
])('Zod 3 and zod/mini are described alike (%#)', (old, small, expected) => {
  expect(describeInput(old)).toEqual(expected);
  expect(describeInput(small)).toEqual(expected);
});

test('recursion becomes a $ref, at the root or below it', () => {
  const old = z3.lazy(() => z3.object({ kids: z3.array(old) }));
  const small = mini.object({
    get kids() {
      return mini.array(small);
    },
  });
  expect(describeInput(old).properties.kids.items).toEqual({ $ref: '#' });
  for (const forest of [z3.array(old), mini.array(small)]) {
    const result = validate([{ kids: [{ kids: [], x: 1 }] }], forest, { onInvalid: 'strip-extra' });
    expect(result.warnings).toMatchObject([{ path: '$[0].kids[0].x' }]);
  }
});

test('a schema that copies itself without end still validates, and says why it has no shape', () => {
  const tree = () => z3.object({ kids: z3.array(z3.lazy(tree)) });
  expect(validate({ kids: [1] }, tree()).violations).toMatchObject([{ path: '$.kids[0]', code: 'WRONG_TYPE' }]);
  expect(() => validate({}, tree(), { onInvalid: 'strip-extra' })).toThrow('must refer to itself');
});

test('the mark of a path is kept', () => {
  expect(describeInput(new z3.ZodString({ ...z3.string()._def, format: 'file-path' }))).toEqual({
    ...text,
    format: 'file-path',
  });
});

test('Zod 4 needs no adapter, and other schemas are refused', () => {
  const schema = z.string();
  expect(fromZod(schema)).toBe(schema);
  expect(() => fromZod(text)).toThrow('takes a schema of Zod');
});
