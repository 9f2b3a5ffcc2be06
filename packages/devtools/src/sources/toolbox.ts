import type { Session } from '../session.ts';
import type { LocalSource } from '../types.ts';

/** Listens to a toolbox in the same page. */
export function attachToolbox(toolbox: LocalSource, session: Session): () => void {
  async function refresh(): Promise<void> {
    for (const breaker of await toolbox.breakers.list()) session.live.breakers.set(structuredClone(breaker));
  }

  session.controls = {
    resumes: false,
    refresh,
    async decide(id, decision) {
      const approved = await toolbox.decide(id, decision);
      session.live.approvals.decide(id, approved === decision.approved ? decision : { approved });
      if (approved !== decision.approved) throw new Error(`it was already ${approved ? 'approved' : 'denied'}.`);
    },
    async resetBreaker(key) {
      await toolbox.breakers.reset(key);
      await refresh();
    },
  };
  return toolbox.subscribe((event) => session.receive(event));
}
