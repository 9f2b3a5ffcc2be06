import type { ApprovalRequest, BreakerSnapshot } from 'toolward';
import type { Recording } from '../model/recording.ts';
import { shapes } from '../model/shapes.ts';
import { snapshot } from '../model/snapshot.ts';
import type { Controls } from './controls.ts';
import type { EdgeClient } from './edge-client.ts';

/** The operator's routes of an edge app. */
export function feedControls(client: EdgeClient, { approvals, breakers }: Recording): Controls {
  async function list<T>(name: string, hasShape: (value: unknown) => boolean): Promise<T[]> {
    const items = (await client.json(`/v1/${name}`))[name];
    if (!Array.isArray(items)) throw new Error(`/v1/${name} did not answer with a list.`);
    return items.map((item) => snapshot(item).value).filter(hasShape) as T[];
  }

  async function refresh(): Promise<void> {
    // Only those known before asking: one that arrives meanwhile may be newer than the answer.
    const unlisted = new Map(approvals.byId);
    for (const request of await list<ApprovalRequest>('approvals', shapes().approval)) {
      approvals.request(request);
      unlisted.delete(request.id);
    }
    for (const approval of unlisted.values()) {
      if (!approval.decision && Date.now() < approval.request.expiresAt) approval.settled = true;
    }
    for (const breaker of await list<BreakerSnapshot>('breakers', shapes().breaker)) breakers.set(breaker);
  }

  return {
    resumes: true,
    refresh,
    async decide(id, decision) {
      const { approved } = await client.json(`/v1/approvals/${encodeURIComponent(id)}`, decision);
      const overruled = approved === !decision.approved;
      approvals.decide(id, overruled ? { approved: !decision.approved } : decision);
      if (overruled) throw new Error(`it was already ${approved ? 'approved' : 'denied'}.`);
    },
    async resetBreaker(key) {
      await client.json(`/v1/breakers/${encodeURIComponent(key)}/reset`, {});
      await refresh();
    },
  };
}
