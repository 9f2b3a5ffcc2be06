import type { Toolbox } from 'toolward';
import {
  aiSdk,
  anthropic,
  bedrock,
  deepseek,
  type Format,
  gemini,
  mistral,
  openai,
  openaiResponses,
  text,
} from 'toolward/formats';
import { EdgeError, messageOf } from '../http/edge-error.ts';
import { plain } from './plain-format.ts';

/** The toolbox in the format that `?format=` names, or in its own. */
export type InFormat = (name: string | undefined) => Toolbox;

/** A reply that a format cannot read is a programmer's mistake in the library, and a client's here. */
function blamingTheClient(format: Format): Format {
  return {
    ...format,
    read(reply, context) {
      try {
        return format.read(reply, context);
      } catch (error) {
        throw new EdgeError(400, 'INVALID_REPLY', messageOf(error));
      }
    },
  };
}

const spelled = (name: string): string => name.replaceAll('-', '').toLowerCase();

export function createFormats(toolbox: Toolbox): InFormat {
  const formats = { openai, openaiResponses, anthropic, gemini, bedrock, mistral, deepseek, aiSdk, text, plain };
  const known = new Map<string | undefined, { format: Format; toolbox?: Toolbox }>(
    Object.entries(formats).map(([name, format]) => [spelled(name), { format }]),
  ).set(undefined, { format: toolbox.format });

  return (name) => {
    const entry = known.get(name && spelled(name));
    if (!entry) throw new EdgeError(400, 'UNKNOWN_FORMAT', `format must be one of ${Object.keys(formats).join(', ')}.`);
    return (entry.toolbox ??= toolbox.using(blamingTheClient(entry.format)));
  };
}
