import type { CallResult, Format, RawCall, ToolSpec } from 'toolward/formats';

/** Another key is refused, or a call with `arguments` for `args` would run without them. */
function isCall(call: Partial<RawCall> | null): boolean {
  return typeof call?.name === 'string' && Object.keys(call).every((key) => ['id', 'name', 'args'].includes(key));
}

/** Calls and results in no provider's dialect, for `remoteTools` and for people with curl. */
export const plain: Format<ToolSpec[], CallResult> = {
  name: 'plain',
  definitions: (tools) => tools,
  read(reply) {
    if (!Array.isArray(reply) || !reply.every(isCall)) {
      throw new TypeError(
        'A plain reply is a list of calls, [{ "name": "...", "args": {} }], with no other key but "id".',
      );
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
