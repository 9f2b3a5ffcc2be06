import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('every runaway reply is refused within a heap of 256 MB', { timeout: 120_000 }, () => {
  const script = fileURLToPath(new URL('testing/runaway.ts', import.meta.url));
  const output = execFileSync(process.execPath, ['--max-old-space-size=256', script], { encoding: 'utf8' });
  const codes = output
    .trim()
    .split('\n')
    .map((line) => line.split('\t').slice(1, -1).join());
  expect(codes).toEqual(Array(16).fill('LIMIT_EXCEEDED'));
});
