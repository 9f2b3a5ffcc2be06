import type { Call } from './call.ts';

/** Ties a refused call to the model's next call of the same tool, in a later run of the same conversation. */
export class Reasks {
  /** For each conversation and tool, the calls refused in one run, and the run that began to answer them. */
  #refused = new Map<string, { runId: string; calls: Call[]; answeredIn?: string }>();

  started(call: Call): void {
    const refused = this.#refused.get(topicOf(call));
    if (!refused || refused.runId === call.runId) return;
    refused.answeredIn ??= call.runId;
    const earlier = refused.answeredIn === call.runId && refused.calls.shift();
    if (!earlier) return void this.#refused.delete(topicOf(call));
    earlier.reaskedAs = call.key;
    call.reaskOf = earlier.key;
    if (!refused.calls.length) this.#refused.delete(topicOf(call));
  }

  ended(call: Call): void {
    if (call.outcome !== 'refused' || call.start?.conversationId === undefined) return;
    const refused = this.#refused.get(topicOf(call));
    if (refused?.runId !== call.runId) this.#refused.set(topicOf(call), { runId: call.runId, calls: [call] });
    else if (!refused.calls.includes(call)) refused.calls.push(call);
  }

  evicted(call: Call): void {
    if (this.#refused.get(topicOf(call))?.calls.includes(call)) this.#refused.delete(topicOf(call));
  }
}

function topicOf(call: Call): string {
  return JSON.stringify([call.start?.conversationId, call.tool]);
}
