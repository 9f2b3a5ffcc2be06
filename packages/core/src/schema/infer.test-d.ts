import { Type as Box0 } from '@sinclair/typebox';
import { type } from 'arktype';
import { fromJsonSchema, type Infer } from 'toolward';
import { createGuard, guard, guardTools, validate } from 'toolward/output';
import { fromValibot } from 'toolward/valibot';
import { fromZod } from 'toolward/zod';
import Box1 from 'typebox';
import * as v from 'valibot';
import { expectTypeOf } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';

// The compiler is what runs this file.
declare function infer<const S>(schema: S): Infer<S>;
type User = { id: number; tags?: string[] };

const user = z.object({ id: z.number() });
expectTypeOf(infer(z.string().transform(Number))).toEqualTypeOf<number>();
expectTypeOf(infer(fromZod(z3.object({ id: z3.number() })))).toEqualTypeOf<{ id: number }>();
expectTypeOf(infer(fromZod(mini.string()))).toEqualTypeOf<string>();
expectTypeOf(infer(fromValibot(v.objectAsync({ id: v.number() })))).toEqualTypeOf<{ id: number }>();
expectTypeOf(infer(type({ id: 'number' }))).toEqualTypeOf<{ id: number }>();
expectTypeOf(
  infer(Box0.Object({ id: Box0.Number(), tags: Box0.Optional(Box0.Array(Box0.String())) })),
).toEqualTypeOf<User>();
expectTypeOf(
  infer(Box1.Object({ id: Box1.Number(), tags: Box1.Optional(Box1.Array(Box1.String())) })),
).toEqualTypeOf<User>();
expectTypeOf(infer(Box1.Tuple([Box1.Enum(['a', 'b']), Box1.Record(Box1.String(), Box1.Boolean())]))).toEqualTypeOf<
  ['a' | 'b', Record<string, boolean>]
>();

const json = {
  type: 'object',
  properties: { id: { type: 'integer' }, tags: { type: 'array', items: { type: 'string' } } },
  required: ['id'],
} as const;
expectTypeOf(infer(json)).toEqualTypeOf<User>();
expectTypeOf(infer({ anyOf: [{ const: 1 }, { type: ['string', 'null'] }] })).toEqualTypeOf<1 | string | null>();
expectTypeOf(infer({ type: 'object' })).toEqualTypeOf<Record<string, unknown>>();
expectTypeOf(infer({} as Record<string, unknown>)).toEqualTypeOf<unknown>();
expectTypeOf(infer(fromJsonSchema({ enum: ['a', 'b'] }))).toEqualTypeOf<'a' | 'b'>();
expectTypeOf(infer(fromJsonSchema<User>({ type: 'object' }))).toEqualTypeOf<User>();

const fetchUser = async (id: number): Promise<unknown> => ({ id });
expectTypeOf(guard(fetchUser, user)).toEqualTypeOf<(id: number) => Promise<{ id: number }>>();
expectTypeOf(guard<User>(fetchUser, {})).returns.toEqualTypeOf<Promise<User>>();
expectTypeOf(createGuard<User>(json, { onInvalid: 'throw' }).wrap(fetchUser)).toEqualTypeOf<
  (id: number) => Promise<User>
>();
expectTypeOf(guardTools({ a: fetchUser, b: fetchUser }, { a: json }).a).toEqualTypeOf<(id: number) => Promise<User>>();

const told = await guard(fetchUser, user, { onInvalid: 'error-result' })(1);
if (told.__error) expectTypeOf(told.violations).toEqualTypeOf<{ path: string; message: string }[]>();
else expectTypeOf(told.id).toEqualTypeOf<number>();

const result = validate(1, json, { onValidationPass: (data) => expectTypeOf(data).toEqualTypeOf<User>() });
if (result.success) expectTypeOf(result.data).toEqualTypeOf<User>();

// @ts-expect-error A fallback has the schema's type.
guard(fetchUser, user, { onInvalid: 'fallback', fallbackValue: { id: 'none' } });
