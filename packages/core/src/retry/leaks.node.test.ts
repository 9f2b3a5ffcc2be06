import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const script = fileURLToPath(new URL('testing/many-runs.ts', import.meta.url));

// Each attempt has a timeout of an hour, so one timer left behind would keep the script from ending.
test.each(['toolbox', 'withRetry'])(
  '100,000 runs of %s leave nothing behind, and the script exits',
  async (entry) => {
    const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', script, entry], {
      timeout: 100_000,
    });
    const { grownBytes, ...left } = JSON.parse(stdout);
    expect(left).toEqual({ runs: 100_000, timers: 0, listeners: 0 });
    expect(grownBytes).toBeLessThan(1_500_000);
  },
  120_000,
);
