import { pathString, wrap } from 'toolward/repair';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';

vi.mock('zod', () => import('zod3'));

const link = '[notes.md](http://notes.md)';

test('under Zod 3, pathString is a string type that unwraps before its checks', () => {
  const path = pathString().max(8).describe('A file');
  expect('_zod' in path).toBe(false);
  expect(path).toBeInstanceOf(z.ZodString);
  expect(path.optional().parse(link)).toBe('notes.md');
  expect([path.safeParse(7).success, path.safeParse('a long name').success]).toEqual([false, false]);
});

test('under Zod 3, the unwrapping is recorded', async () => {
  const logger = { info: vi.fn(), warn: vi.fn() };
  const schema = z.object({ paths: z.array(pathString().min(1)) });
  const tool = wrap({ name: 'read', description: '', schema, execute: ({ paths }) => paths, logger });
  expect(await tool.execute({ paths: [link] })).toEqual(['notes.md']);
  expect(logger.info.mock.calls).toMatchObject([['tool_input_repaired', { repairs: [{ rule: 'auto-link' }] }]]);
});
