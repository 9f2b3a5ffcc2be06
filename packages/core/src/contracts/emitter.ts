import { copyData } from '../base/copy-data.ts';
import { notify } from '../base/notify.ts';
import type { JsonObject } from '../base/object.ts';
import { randomId } from '../base/random-id.ts';
import type { AgentRef, CallRef, Emit, ToolwardEvent, ToolwardListener } from './events.ts';

/**
 * Stamps events with the time and the ids of what they are about, and hands them to `listener`.
 * It gets copies, so that it cannot change what runs or what is told. Only `cause` is the thrown value itself.
 */
export function emitter(listener: ToolwardListener | undefined, ids?: CallRef | AgentRef): Emit | undefined {
  if (!listener) return undefined;
  return (body) => {
    const event: JsonObject = { ...ids, time: Date.now() };
    const fields: JsonObject = body;
    for (const key in fields) event[key] = key === 'cause' ? fields[key] : copyData(fields[key]);
    notify(listener, event as unknown as ToolwardEvent);
  };
}

/** An emitter for one call of a stand-alone function, which has no run around it. */
export function soloEmitter(listener: ToolwardListener | undefined, tool = 'tool'): Emit | undefined {
  return listener && emitter(listener, { runId: randomId(), callId: 'call', tool });
}
