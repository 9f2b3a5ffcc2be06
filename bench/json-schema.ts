import assert from 'node:assert/strict';
import { type Schema, Validator } from '@cfworker/json-schema';
import { Ajv } from 'ajv';
import { fromJsonSchema } from 'toolward';
import { compare } from './measure.ts';

const schema: Schema = {
  type: 'object',
  properties: {
    customer: { type: 'string', minLength: 1, maxLength: 80 },
    priority: { enum: ['low', 'normal', 'high'] },
    gift: { type: 'boolean' },
    items: {
      type: 'array',
      minItems: 1,
      items: {
        type: 'object',
        properties: {
          sku: { type: 'string', pattern: '^[A-Z]{3}-\\d+$' },
          count: { type: 'integer', minimum: 1 },
          price: { type: 'number' },
        },
        required: ['sku', 'count'],
        additionalProperties: false,
      },
    },
  },
  required: ['customer', 'items'],
  additionalProperties: false,
};
const items = [1, 2, 3].map((count) => ({ sku: `MAP-${count}`, count, price: 9.5 }));
const order = { customer: 'Harbour office', priority: 'high', gift: false, items };

const { validate } = fromJsonSchema(schema as Record<string, unknown>)['~standard'];
const cfworker = new Validator(schema, '2020-12');
const ajv = new Ajv().compile(schema as object);

assert.deepEqual([await validate(order), cfworker.validate(order).valid, ajv(order)], [{ value: order }, true, true]);
await compare('Validating an order against a JSON Schema', {
  toolward: () => validate(order),
  '@cfworker/json-schema': () => cfworker.validate(order),
  'Ajv (generates code)': () => ajv(order),
});
