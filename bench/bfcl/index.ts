// Replays recorded replies of the Berkeley Function Calling Leaderboard. docs/benchmarks.md says where to get them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv, type ValidateFunction } from 'ajv';
import { jsonrepair } from 'jsonrepair';
import { createToolbox, defineTool, type JsonSchema } from 'toolward';
import { openai, text } from 'toolward/formats';
import { type Call, isRight } from './answers.ts';

const SETS = ['simple', 'multiple_function', 'parallel_function', 'parallel_multiple_function', 'relevance'];
const PYTHON_TYPES: Record<string, string | undefined> = {
  dict: 'object',
  float: 'number',
  tuple: 'array',
  any: undefined,
};

interface Declared {
  name: string;
  parameters: JsonSchema;
}

/** Text, or native calls as `{ [name]: arguments }`. */
type Recorded = string | (string | Record<string, unknown>)[] | null;

/** Gives every call that it accepts, and `undefined` for one that it refuses. */
type Reader = (reply: string | Call[]) => Promise<(Call | undefined)[]>;

const [dataFolder, resultFolder] = process.argv.slice(2);
if (!dataFolder || !resultFolder) {
  console.error('Usage: npm run bench:bfcl -- <data folder> <result folder>');
  process.exit(2);
}

function readLines<T>(file: string): T[] {
  const lines = readFileSync(file, 'utf8').split('\n');
  // `trim` also takes a byte-order mark and a carriage return.
  return lines.flatMap((line) => (line.trim() ? [JSON.parse(line.trim())] : []));
}

/** The questions use Python's type names, and some put `required` in the wrong place. */
function toJsonSchema(declared: JsonSchema): JsonSchema {
  const schema = { ...declared };
  if (typeof schema.type === 'string' && schema.type in PYTHON_TYPES) schema.type = PYTHON_TYPES[schema.type];
  if (!Array.isArray(schema.required)) delete schema.required;
  if (schema.items) schema.items = toJsonSchema(schema.items as JsonSchema);
  if (schema.properties) {
    const fields = Object.entries(schema.properties).filter(([, field]) => !Array.isArray(field));
    schema.properties = Object.fromEntries(fields.map(([name, field]) => [name, toJsonSchema(field)]));
  }
  return JSON.parse(JSON.stringify(schema));
}

function toolwardReader(schemas: Map<string, JsonSchema>): Reader {
  const tools = Array.from(schemas, ([name, input]) => defineTool({ name, input }));
  const toolbox = createToolbox({ tools, format: openai });
  const toWire = ({ name, args }: Call): object => ({ type: 'function', function: { name, arguments: args } });
  return async (reply) => {
    const calls = await (typeof reply === 'string'
      ? toolbox.using(text).check(reply)
      : toolbox.check({ role: 'assistant', tool_calls: reply.map(toWire) }));
    return calls.map((call) => (call.ok ? call : undefined));
  };
}

const ajv = new Ajv({ strict: false, coerceTypes: 'array', validateFormats: false, validateSchema: false });

/** What a user would glue together: jsonrepair, then Ajv with its coercion. It reads JSON envelopes in text. */
function peerReader(schemas: Map<string, JsonSchema>): Reader {
  const validators = new Map<string, [string, ValidateFunction]>();
  for (const [name, schema] of schemas) {
    const entry: [string, ValidateFunction] = [name, ajv.compile(schema)];
    validators.set(name, entry).set(name.replaceAll('.', '_'), entry);
  }
  const parse = (value: unknown): unknown =>
    typeof value === 'string' ? JSON.parse(jsonrepair(value)) : structuredClone(value);
  const envelopes = (reply: string): Call[] =>
    ([parse(reply)].flat() as Record<string, string>[]).map((call) => ({
      name: `${call.name}`,
      args: call.arguments ?? call.parameters,
    }));
  return async (reply) => {
    try {
      return (typeof reply === 'string' ? envelopes(reply) : reply).map((call) => {
        const [name, validate] = validators.get(call.name) ?? [];
        const args = parse(call.args);
        return name && validate?.(args) ? { name, args } : undefined;
      });
    } catch {
      return [];
    }
  };
}

function toReply(recorded: Recorded): string | Call[] {
  if (!Array.isArray(recorded)) return recorded ?? '';
  return recorded.flatMap((call) =>
    typeof call === 'string' ? [] : Object.entries(call).map(([name, args]) => ({ name, args })),
  );
}

const models = readdirSync(resultFolder);
for (const [label, createReader] of [
  ['toolward', toolwardReader],
  ['jsonrepair + Ajv', peerReader],
] as const) {
  const counts = { right: 0, wrong: 0, refused: 0 };
  const unwanted = { accepted: 0, replies: 0 };
  for (const set of SETS) {
    const file = `gorilla_openfunctions_v1_test_${set}`;
    const keys =
      set === 'relevance'
        ? undefined
        : readLines<{ ground_truth: object }>(join(dataFolder, 'possible_answer', `${file}.json`));
    const readers = readLines<{ function: Declared | Declared[] }>(join(dataFolder, `${file}.json`)).map((question) =>
      createReader(new Map([question.function].flat().map(({ name, parameters }) => [name, toJsonSchema(parameters)]))),
    );
    for (const path of models.map((model) => join(resultFolder, model, `${file}_result.json`)).filter(existsSync)) {
      const replies = readLines<{ result: Recorded }>(path);
      if (replies.length !== readers.length)
        throw new Error(`${path} has ${replies.length} replies for ${readers.length} questions.`);
      for (const [index, read] of readers.entries()) {
        const calls = await read(toReply(replies[index]?.result ?? null));
        const accepted = calls.filter((call) => call !== undefined);
        if (!keys) {
          unwanted.replies++;
          if (accepted.length) unwanted.accepted++;
        } else if (!calls.length || accepted.length < calls.length) counts.refused++;
        else counts[isRight(accepted, Object.entries(keys[index]?.ground_truth ?? {})) ? 'right' : 'wrong']++;
      }
    }
  }
  const total = counts.right + counts.wrong + counts.refused;
  if (!total) throw new Error(`${resultFolder} holds no folder of a model's results.`);
  const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;
  const shares = Object.entries(counts).map(([name, count]) => `${name} ${percent(count, total)}`);
  console.log(`${label}: of ${total} replies, ${shares.join(', ')}.`);
  console.log(
    `  A call was accepted in ${percent(unwanted.accepted, unwanted.replies)} of ${unwanted.replies} replies that should have none.`,
  );
}
