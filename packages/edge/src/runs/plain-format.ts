import type { CallResult, Format, RawCall, ToolSpec } from 'toolward/formats';

/** Calls and results in no provider's dialect, for `remoteTools` and for people with curl. */
export const plain: Format<ToolSpec[], CallResult> = {
  name: 'plain',
  definitions: (tools) => tools,
  read(reply) {
    if (!Array.isArray(reply) || !reply.every((call) => typeof call?.name === 'string')) {
      throw new TypeError('A plain reply is a list of calls: [{ "name": "...", "args": {} }].');
    }
    const calls = (reply as RawCall[]).map(({ id, name, args = {} }) => ({
      id: typeof id === 'string' ? id : undefined,
      name,
      args,
    }));
    return { calls, text: '', write: () => [] };
  },
  writeResults: (results) => results,
};
