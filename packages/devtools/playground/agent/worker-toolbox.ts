import type { Reply, RunOptions, Turn } from 'toolward';
import type { EdgeRun } from 'toolward/edge';
import type { ChatMessage } from 'toolward/formats';
import { EdgeClient } from '../../src/sources/edge-client.ts';
import type { WorkerAddress } from '../worker-address.ts';
import { awaitsApproval } from './activity.ts';
import type { ChatToolbox } from './page-tools.ts';
import { sleep } from './sleep.ts';

const POLL_MS = 400;

export const ABANDONED = { approved: false, reason: 'The agent was stopped.' };

/** Has the Worker make a history sendable. */
export async function fixOnWorker(address: WorkerAddress, messages: unknown[]): Promise<unknown[]> {
  const { fixedMessages } = await new EdgeClient(address.url, address.callerToken).json('/v1/history/fix', {
    messages,
  });
  return fixedMessages as unknown[];
}

/**
 * `toolbox`, but each reply goes to the Worker as the model wrote it.
 * With `remoteTools` the page would repair it first, and the Worker's feed would show only clean calls.
 */
export function runningOnWorker(toolbox: ChatToolbox, { url, callerToken, operatorToken }: WorkerAddress): ChatToolbox {
  const caller = new EdgeClient(url, callerToken);
  const ask = async (path: string, body?: object): Promise<EdgeRun> => (await caller.json(path, body)) as never;

  async function awaitDecision({ id, approvals = [] }: EdgeRun, signal: AbortSignal | undefined): Promise<EdgeRun> {
    awaitsApproval('worker');
    while (!signal?.aborted) {
      const run = await ask(`/v1/runs/${id}`);
      if (run.status === 'done') return run;
      await sleep(POLL_MS, undefined);
    }
    const operator = new EdgeClient(url, operatorToken);
    await Promise.allSettled(approvals.map((approval) => operator.json(`/v1/approvals/${approval.id}`, ABANDONED)));
    throw signal.reason;
  }

  async function run(reply: Reply, { signal, conversationId }: RunOptions = {}): Promise<Turn<never, ChatMessage>> {
    const started = await ask('/v1/run', { reply, conversationId });
    const { calls, messages } = started.status === 'done' ? started : await awaitDecision(started, signal);
    return { status: 'done', calls, messages } as Turn<never, ChatMessage>;
  }

  return { ...toolbox, run };
}
