import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

const WRANGLER = fileURLToPath(new URL('../node_modules/wrangler/wrangler-dist/cli.js', import.meta.url));
const START_TIMEOUT_MS = 120_000;

export const EXAMPLE_CONFIG = fileURLToPath(new URL('../packages/edge/example/wrangler.jsonc', import.meta.url));

/** The tokens that `npm run worker` gives the example. They are for loopback only. */
export const LOCAL_TOKENS = { CALLER_TOKEN: 'local-caller', OPERATOR_TOKEN: 'local-operator' };

export interface WorkerOptions {
  /** Paths of wrangler configs. The first Worker is served, and can bind the others. @default [EXAMPLE_CONFIG] */
  configs?: string[];
  /** @default LOCAL_TOKENS */
  vars?: Record<string, string>;
  /** @default a free one */
  port?: number;
}

export interface RunningWorker {
  /** Such as `http://127.0.0.1:8787`. A restart keeps it. */
  url: string;
  /** All that wrangler has printed. */
  output(): string;
  /** Kills the processes without warning, and starts them again on the same stored state. */
  restart(): Promise<void>;
  /** Kills the processes, and deletes their state. */
  stop: () => Promise<void>;
}

/** Starts wrangler off the network, in a process group of its own, with its logs and registry in `folder`. */
export function spawnWrangler(args: string[], folder: string): ChildProcess {
  return spawn(process.execPath, ['--no-warnings', WRANGLER, ...args], {
    detached: process.platform !== 'win32',
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      ...process.env,
      CLOUDFLARE_CF_FETCH_ENABLED: 'false',
      WRANGLER_HIDE_BANNER: 'true',
      WRANGLER_LOG_PATH: join(folder, 'logs'),
      WRANGLER_NO_SKILLS_UPDATE_PROMPTS: 'true',
      WRANGLER_REGISTRY_PATH: join(folder, 'registry'),
      WRANGLER_SEND_ERROR_REPORTS: 'false',
      WRANGLER_SEND_METRICS: 'false',
    },
  });
}

/** Kills wrangler with the workerd and esbuild under it. */
function killGroup({ pid }: ChildProcess): void {
  if (!pid) return;
  try {
    if (process.platform === 'win32') spawn('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // The group has ended already.
  }
}

/** Runs `wrangler dev` on loopback, with state in a temporary folder, and resolves once it answers. */
export async function startWorker(options: WorkerOptions = {}): Promise<RunningWorker> {
  const { configs = [EXAMPLE_CONFIG], vars = LOCAL_TOKENS } = options;
  const folder = mkdtempSync(join(tmpdir(), 'toolward-worker-'));
  let child: ChildProcess;
  let output = '';

  function start(port: number | string): Promise<string> {
    child = spawnWrangler(
      [
        'dev',
        '--ip=127.0.0.1',
        `--port=${port}`,
        '--inspector-port=0',
        `--persist-to=${join(folder, 'state')}`,
        ...configs.map((config) => `--config=${config}`),
        ...Object.entries(vars).map(([name, value]) => `--var=${name}:${value}`),
      ],
      folder,
    );
    const from = output.length;
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(new Error(`wrangler dev did not start:\n${output.slice(from)}`));
      let timer: NodeJS.Timeout | undefined = setTimeout(fail, START_TIMEOUT_MS).unref();
      const read = (chunk: Buffer): void => {
        output += stripVTControlCharacters(String(chunk));
        const url = timer && /Ready on (http:\S+)\s/.exec(output.slice(from))?.[1];
        if (!url) return;
        clearTimeout(timer);
        timer = undefined;
        resolve(url);
      };
      child.stdout?.on('data', read);
      child.stderr?.on('data', read);
      child.once('exit', fail).once('error', reject);
    });
  }

  async function kill(): Promise<void> {
    const closed = child.exitCode === null && child.signalCode === null && once(child, 'close');
    killGroup(child);
    await closed;
  }

  function cleanUp(): void {
    process.off('exit', cleanUp).off('SIGINT', interrupt).off('SIGTERM', interrupt);
    killGroup(child);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  // Ctrl-C does not reach another process group. Whoever else listens for the signal decides when to exit.
  function interrupt(signal: NodeJS.Signals): void {
    cleanUp();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  }

  process.on('exit', cleanUp).on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const url = await start(options.port ?? 0).catch((error: unknown) => {
    cleanUp();
    throw error;
  });
  return {
    url,
    output: () => output,
    async restart() {
      await kill();
      await start(new URL(url).port);
    },
    stop: () => kill().finally(cleanUp),
  };
}
