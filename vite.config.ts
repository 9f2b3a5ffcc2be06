import { cloudflareTest } from '@cloudflare/vitest-plugin';
import { defineConfig } from 'vitest/config';
import { sourceAliases } from './scripts/entries.ts';

// Keeps the workerd project from fetching a sample `request.cf`.
process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false';
process.env.WRANGLER_SEND_METRICS = 'false';

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    testTimeout: 30_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'node',
          include: ['packages/**/*.test.ts'],
          exclude: ['**/node_modules/**', '**/*.{workerd,browser,wrangler}.test.ts'],
        },
      },
      {
        extends: true,
        plugins: [cloudflareTest({ wrangler: { configPath: './packages/edge/testing/wrangler.jsonc' } })],
        test: { name: 'workerd', include: ['packages/**/*.workerd.test.ts'] },
      },
      {
        extends: true,
        test: {
          name: 'wrangler',
          include: ['packages/**/*.wrangler.test.ts'],
          // Each file starts `wrangler dev`, so they run one at a time, after the other projects.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 180_000,
          hookTimeout: 180_000,
        },
      },
    ],
  },
});
