import { signal } from '@preact/signals';
import { remoteTools } from 'toolward/edge';
import { withRetry } from 'toolward/retry';
import { messageOf } from '../../src/model/values.ts';
import { WORKER_PATH, type WorkerAddress, type WorkerAnswer } from '../worker-address.ts';
import { awaitsApproval } from './activity.ts';
import { type ChatToolbox, joinTools } from './page-tools.ts';

export type WorkerState =
  | { status: 'starting' }
  | { status: 'down'; problem: string }
  /** `toolbox` holds the page's tools and the Worker's. */
  | { status: 'up'; address: WorkerAddress; toolbox: ChatToolbox };

export const worker = signal<WorkerState>({ status: 'starting' });

/** The Worker answers 202 when a call waits for its operator, who here is the visitor too. */
async function fetchNoticingApprovals(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  if (response.status === 202 && init.method === 'POST') awaitsApproval('worker');
  return response;
}

export async function connectWorker(): Promise<void> {
  try {
    const answer: WorkerAnswer = await (await fetch(WORKER_PATH)).json();
    if ('problem' in answer) throw new Error(answer.problem);
    const connection = { url: answer.url, token: answer.callerToken, fetch: fetchNoticingApprovals };
    // Wrangler restarts the Worker when its source changes.
    const remote = await withRetry(() => remoteTools(connection));
    worker.value = { status: 'up', address: answer, toolbox: joinTools(remote) };
  } catch (error) {
    worker.value = { status: 'down', problem: messageOf(error) };
  }
}
