import type { Format } from 'toolward/formats';
import { type Fields, isFields, messageOf } from '../../src/model/values.ts';
import { FORMATS, type FormatName } from './detect-format.ts';
import { fieldsOf } from './fields.ts';

/** What chunks tell of the response as a whole. An assembler has no use for it. */
const FACTS = ['id', 'responseId', 'created', 'model', 'modelVersion', 'usage', 'usageMetadata'];

function factsOf(chunks: unknown[]): Fields {
  const facts: Fields = {};
  for (const chunk of chunks.map(fieldsOf)) {
    const holder = fieldsOf(chunk.message ?? chunk.response ?? chunk.metadata ?? chunk.data ?? chunk);
    // A block's id is not the response's.
    for (const key of FACTS.filter(
      (fact) => holder[fact] != null && !(fact === 'id' && /-/.test(String(holder.type))),
    )) {
      const value = holder[key];
      facts[key] = isFields(value) ? { ...fieldsOf(facts[key]), ...value } : value;
    }
  }
  return facts;
}

/** The whole response that a stream's chunks make. */
export function joinStream(chunks: unknown[], name: FormatName, note: (text: string) => void): unknown {
  const [label, format]: [string, Format] = FORMATS[name];
  const assembler = format.assemble?.();
  try {
    for (const chunk of chunks) assembler?.push(chunk);
  } catch (error) {
    note(`The stream ends in an error: ${messageOf(error)}`);
  }
  try {
    const reply = assembler?.end();
    return isFields(reply) ? { ...factsOf(chunks), ...reply } : reply;
  } catch (cause) {
    throw new Error(`These are not chunks of a stream in the ${label} format.`, { cause });
  }
}
