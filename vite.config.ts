import { defineConfig } from 'vitest/config';
import { sourceAliases } from './scripts/entries.ts';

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
          exclude: ['**/node_modules/**', '**/*.{workerd,browser}.test.ts'],
        },
      },
    ],
  },
});
