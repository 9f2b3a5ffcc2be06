import type { JsonObject } from '../../base/object.ts';
import { type ArgumentText, argumentText, asFragment, compactJson } from '../shared/argument-text.ts';
import type { Tally } from '../shared/assembler.ts';
import { asObject, asText } from '../shared/wire.ts';

interface PartialCall {
  id: string;
  name: string;
  args: ArgumentText;
  custom?: unknown;
  extra_content?: unknown;
  /** Its name came again after its arguments closed, so more arguments are those of another call. */
  namedAgain?: boolean;
  /** The call before it, when only their arguments can tell them apart. */
  twin?: PartialCall | undefined;
}

/** The calls of a Chat Completions stream. */
export interface CallDeltas {
  add(delta: JsonObject): void;
  /** `cut` says that the stream stopped short. */
  end(cut: boolean): JsonObject[];
}

/** Sorts deltas into calls. Servers get indexes, ids and names wrong in every way, so none is trusted alone. */
export function callDeltas(tally: Tally): CallDeltas {
  const calls: PartialCall[] = [];
  const byKey = new Map<unknown, PartialCall>();

  return {
    add(delta) {
      const body = asObject(delta.function ?? delta.custom);
      const id = asText(delta.id);
      const name = asText(body.name);
      const fragment = asFragment(body.arguments ?? body.input);
      const index = typeof delta.index === 'number' ? delta.index : undefined;
      const idKey = `${index} ${id}`;
      const last = calls.at(-1);

      let call = (id && byKey.get(idKey)) || (index === undefined ? (byKey.get(id) ?? last) : byKey.get(index));
      // Bare arguments under an unknown index go on with the open call.
      const strayed = !call && !name && fragment && last?.name && !last.args.closed && (!id || id === last.id);
      if (strayed) call = last;

      let twin: PartialCall | undefined;
      if (call?.name) {
        const { started, closed } = call.args;
        const renamed = name && name !== call.name;
        if (id && call.id && id !== call.id && (name || closed)) {
          if (name ? renamed || closed || !fragment : fragment.startsWith('{')) call = undefined;
        } else if (renamed && started && (closed || fragment.startsWith('{'))) call = undefined;
        else if (closed && (call.namedAgain ||= !!name) && fragment.startsWith('{')) {
          if (id || call.id || index !== undefined) twin = call;
          call = undefined;
        }
      }
      if (!call) {
        call = { id, name: name || (twin?.name ?? ''), args: argumentText(tally), twin };
        calls.push(call);
        tally.chars++;
      }

      if (index !== undefined && !strayed) byKey.set(index, call);
      if (id) byKey.set(idKey, call).set(id, call);
      call.id ||= id;
      if (name) call.name = name.length >= call.name.length && name.startsWith(call.name) ? name : call.name + name;
      call.custom ??= delta.custom;
      call.extra_content ??= delta.extra_content;
      call.args.add(fragment);
    },

    end(cut) {
      const whole = new Map<PartialCall | undefined, JsonObject>();
      for (const call of calls) {
        const { name, twin } = call;
        const text = call.args.end(cut);
        const before = twin && compactJson(twin.args.end(cut));
        // A twin that repeats the call before it, or fills in its placeholder, is that call sent again.
        const resent = before && (before === '{}' || before === compactJson(text));
        if (resent) {
          call.id = twin.id || call.id;
          call.extra_content ??= twin.extra_content;
          whole.delete(twin);
        } else if (twin && text === '{}') continue;
        const body = call.custom ? { custom: { name, input: text } } : { function: { name, arguments: text } };
        if (name || text) whole.set(call, { id: call.id, extra_content: call.extra_content, ...body });
      }
      return [...whole.values()];
    },
  };
}
