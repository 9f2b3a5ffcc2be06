import { createToolbox, defineTool } from 'toolward';
import { anthropic, bedrock, deepseek, gemini, openai, openaiResponses } from 'toolward/formats';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { chat } from '../testing/replies.ts';
import { FORMATS } from '../testing/toolbox.ts';

const string = { type: 'string' };
const object = (properties, required = Object.keys(properties)) => ({ type: 'object', properties, required });
const closed = (properties, required) => ({ ...object(properties, required), additionalProperties: false });
const nullable = (schema) => ({ anyOf: [schema, { type: 'null' }] });
const declare = (format, inputs, strict = false) =>
  format.definitions(
    inputs.map((input) => ({ name: 'tool', description: undefined, input })),
    { strict },
  );
const plain = (input) => declare(openai, [input])[0].function.parameters;
const strict = (input) => declare(openai, [input], true)[0].function;

test('each provider gets its own shape', () => {
  const schema = object({ a: string });
  expect(
    [openai, openaiResponses, anthropic, gemini, bedrock].map((format) => declare(format, [schema])),
  ).toStrictEqual([
    [{ type: 'function', function: { name: 'tool', parameters: schema } }],
    [{ type: 'function', name: 'tool', parameters: schema, strict: false }],
    [{ name: 'tool', input_schema: schema }],
    [{ functionDeclarations: [{ name: 'tool', parametersJsonSchema: schema }] }],
    [{ toolSpec: { name: 'tool', inputSchema: { json: schema } } }],
  ]);
});

describe.each(FORMATS)('$name', ({ format }) => {
  test('drops $schema and the file-path marker, and leaves the input alone', () => {
    const input = { $schema: 'draft', ...object({ path: { ...string, format: 'file-path', minLength: 1 } }, []) };
    const before = structuredClone(input);
    for (const mode of [false, true])
      expect(JSON.stringify(declare(format, [input], mode))).not.toMatch(/draft|file-path/);
    expect(input).toEqual(before);
  });

  test.each([string, { anyOf: [string] }, { enum: ['a'] }])('refuses the root %j, naming the tool', (input) => {
    expect(() => declare(format, [input])).toThrow('The input of tool "tool" must be an object');
  });
});

describe('plain schemas', () => {
  test('a union at the root becomes one object', () => {
    const oneOf = [
      closed({ kind: { const: 'a' }, id: string, a: string }),
      closed({ kind: { const: 'b' }, id: string }),
      string,
    ];
    const kind = { anyOf: [{ const: 'a' }, { const: 'b' }] };
    expect(plain({ oneOf })).toEqual(object({ kind, id: string, a: string }, ['kind', 'id']));
  });

  test('allOf and $ref at the root become one object', () => {
    const $defs = { 'a/b': object({ a: string }) };
    const allOf = [{ $ref: '#/$defs/a~1b' }, { $ref: '#' }, object({ b: string })];
    expect(plain({ $defs, allOf })).toEqual({ $defs, ...object({ a: string, b: string }) });
  });

  test('arrays get items', () => {
    expect(
      plain(object({ list: { type: 'array' }, pair: { type: 'array', items: [string, string] } })).properties,
    ).toEqual({
      list: { type: 'array', items: {} },
      pair: { type: 'array', prefixItems: [string, string], items: {} },
    });
  });

  test('property names and defaults are not taken for keywords', () => {
    const input = JSON.parse('{"type":"object","properties":{"$schema":{"default":{"$schema":1}},"__proto__":{}}}');
    expect(JSON.stringify(plain(input).properties)).toBe(JSON.stringify(input.properties));
  });
});

describe("OpenAI's strict mode", () => {
  test('closes objects, makes optional properties nullable and hints at what it drops', () => {
    const input = object(
      {
        url: { ...string, format: 'uri', description: 'Where' },
        rows: { type: 'array', maxItems: 3, items: object({ note: string }, []) },
        mode: { oneOf: [{ const: 'a' }, { enum: [1, 2] }] },
        next: { $ref: '#', description: 'More' },
      },
      ['url', 'rows', 'mode'],
    );
    expect(strict(input)).toEqual({
      name: 'tool',
      strict: true,
      parameters: closed({
        url: { ...string, description: 'Where (format: "uri")' },
        rows: { type: 'array', maxItems: 3, items: closed({ note: nullable(string) }) },
        mode: {
          anyOf: [
            { ...string, const: 'a' },
            { type: 'number', enum: [1, 2] },
          ],
        },
        next: nullable({ anyOf: [{ $ref: '#' }], description: 'More' }),
      }),
    });
  });

  test.each([
    ['a record', { type: 'object', additionalProperties: string }],
    ['an object without properties', { type: 'object' }],
    ['a value of any type', {}],
    ['a tuple', { type: 'array', prefixItems: [string] }],
    ['an intersection', { allOf: [object({ a: string }), object({ b: string })] }],
    ['a required key that is not declared', object({}, ['a'])],
    ['a reference into properties', { $ref: '#/properties/other' }],
    ['1,001 enum values', { enum: Array.from({ length: 1001 }, (_, at) => at) }],
    ['11 levels', Array.from({ length: 10 }).reduce((inner) => object({ inner }), string)],
  ])('a tool with %s goes out plain', (_name, value) => {
    const input = object({ value, other: string });
    expect(strict(input)).toEqual({ name: 'tool', strict: false, parameters: plain(input) });
  });

  test('the nulls that it asks for are undone, and a dropped constraint still holds', async () => {
    const input = z.object({
      code: z.string().min(3),
      note: z.string().optional(),
      page: z.object({ size: z.number().default(9) }),
    });
    const toolbox = createToolbox({ tools: [defineTool({ name: 'tool', input })], format: openai });
    expect(toolbox.definitions({ strict: true })[0].function.strict).toBe(true);
    const calls = ['abc', 'a'].map((code) => ({
      id: code,
      name: 'tool',
      args: JSON.stringify({ code, note: null, page: { size: null } }),
    }));
    const [valid, short] = await toolbox.check(chat.whole('', calls));
    expect(valid.args).toEqual({ code: 'abc', page: { size: 9 } });
    expect(short.error.code).toBe('INVALID_ARGS');
  });

  test("DeepSeek's takes no array bounds", () => {
    const [tool] = declare(deepseek, [object({ list: { type: 'array', items: string, minItems: 1 } })], true);
    expect(tool.function.parameters.properties.list).toEqual({
      type: 'array',
      items: string,
      description: '(minItems: 1)',
    });
  });
});

describe("Claude's strict mode", () => {
  const flags = (inputs) => declare(anthropic, inputs, true).map((tool) => tool.strict === true);
  const many = (length, schema) => Object.fromEntries(Array.from({ length }, (_, at) => [`p${at}`, schema]));

  test('keeps optional properties, and hints at bounds and advanced patterns', () => {
    const input = object(
      { size: { type: 'number', minimum: 1, default: 2 }, code: { ...string, pattern: '(?!x)' } },
      [],
    );
    expect(declare(anthropic, [input], true)[0].input_schema).toEqual(
      closed(
        {
          size: { type: 'number', default: 2, description: '(minimum: 1)' },
          code: { ...string, description: '(pattern: "(?!x)")' },
        },
        [],
      ),
    );
  });

  test('takes shared definitions, but no recursion', () => {
    const ref = { $ref: '#/$defs/node' };
    const withNode = (node) => ({ ...object({ a: ref, b: ref }), $defs: { node } });
    expect(flags([withNode(string), withNode(object({ next: ref })), object({ self: { $ref: '#' } })])).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("tools past a request's caps go out plain", () => {
    expect(flags(Array(21).fill(object({}))).indexOf(false)).toBe(20);
    expect(flags([20, 5, 4].map((count) => object(many(count, string), [])))).toEqual([true, false, true]);
    expect(flags([16, 1].map((count) => object(many(count, nullable(string)))))).toEqual([true, false]);
  });
});

test('strict mode describes a pattern with lookaround, and says nothing of the safe range of integers', () => {
  const input = z.toJSONSchema(z.object({ code: z.string().regex(/^(?!x)/), count: z.int() }));
  const code = { type: 'string', description: '(pattern: "^(?!x)")' };
  expect(strict(input).parameters.properties.code).toEqual(code);
  expect(declare(anthropic, [input], true)[0].input_schema.properties).toEqual({ code, count: { type: 'integer' } });
});

test('the nulls that strict mode asks for are undone in unions, lists and recursion', async () => {
  const leaf = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('a'), note: z.string().optional() }),
    z.object({ kind: z.literal('b'), size: z.number().default(3), owner: z.string().nullable() }),
  ]);
  const tree = z.object({
    leaf: leaf.optional(),
    get children() {
      return z.array(tree).optional();
    },
  });
  const toolbox = createToolbox({ tools: [defineTool({ name: 'tree', input: tree })], format: openai });
  expect(toolbox.definitions({ strict: true })[0].function.strict).toBe(true);
  const inner = { leaf: { kind: 'b', size: null, owner: null }, children: null };
  const args = JSON.stringify({ leaf: null, children: [{ leaf: { kind: 'a', note: null }, children: [inner] }] });
  const [call] = await toolbox.check(chat.whole('', [{ id: 'a', name: 'tree', args }]));
  expect(call.ok && call.args).toEqual({
    children: [{ leaf: { kind: 'a' }, children: [{ leaf: { kind: 'b', size: 3, owner: null } }] }],
  });
});
