/** Where the page asks its server for the Worker. The answer comes once the Worker has started, or failed to. */
export const WORKER_PATH = '/worker.json';

export interface WorkerAddress {
  url: string;
  callerToken: string;
  operatorToken: string;
}

export type WorkerAnswer = WorkerAddress | { problem: string };
