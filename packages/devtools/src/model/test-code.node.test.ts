import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { text } from 'toolward/formats';
import { expect, onTestFinished, test } from 'vitest';
import { recordShop } from '../testing/record.ts';
import { reply } from '../testing/shop.ts';
import { testCode } from './test-code.ts';

/** Runs test files in a Vitest of their own, beside a `./toolbox` that is the shop's. Gives the names of the failed. */
function failuresOf(files: Record<string, string>) {
  mkdirSync('.vitest', { recursive: true });
  const root = resolve(mkdtempSync('.vitest/copied-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (name: string, code: string) => writeFileSync(`${root}/${name}`, code);
  write(
    'toolbox.ts',
    `import { createShop } from '../../packages/devtools/src/testing/shop.ts';
    export const { toolbox } = createShop();`,
  );
  write(
    'vitest.config.ts',
    `import { sourceAliases } from '../../scripts/entries.ts';
    export default { resolve: { alias: sourceAliases }, test: { isolate: false, maxWorkers: 1 } };`,
  );
  for (const [name, code] of Object.entries(files)) write(`${name}.test.ts`, code);

  const vitest = [resolve('node_modules/vitest/vitest.mjs'), 'run', '--reporter=json', '--outputFile=report.json'];
  spawnSync(process.execPath, vitest, { cwd: root });
  const { testResults } = JSON.parse(readFileSync(`${root}/report.json`, 'utf8'));
  expect(testResults).toHaveLength(Object.keys(files).length);
  return testResults.flatMap(({ name, status, message }: Record<string, string>) =>
    status === 'passed' ? [] : name?.slice(root.length + 1) + (message ?? ''),
  );
}

test('a copied test passes against the toolbox, and fails when that behaves otherwise', async () => {
  const { live, toolbox, tour, call } = recordShop();
  await tour();
  await call('functions.echo', '{"text":"a"}');
  await call("no'such\ntool", '{}');
  await call('echo', JSON.stringify({ text: 'echo \'\\"`${process.exit(1)}\u2028 */', name: 'echo' }));
  await call('refund_order', '{"order_id":"A","amount":5000}');
  await toolbox.run(reply(['echo', '{"text":"a"}']), { allowTools: ['get_stock'] });
  for (const written of [
    '<tool_call>{"name": "echo", "arguments": {"text": "a"}}</tool_call>',
    '[echo(text="a"), add_to_cart(items=7), nothing(a=1)]',
    '<function=echo><parameter=text>a</parameter></function>',
    '[TOOL_CALLS]echo[ARGS]{"text": "a"}',
    '<tool_call>{"name": "echo", "arguments": {"text": "a',
  ]) {
    await toolbox.using(text).check(written);
  }
  expect(live.calls).toHaveLength(22);

  const files = Object.fromEntries(live.calls.map((recorded, index) => [index, testCode(recorded)]));
  const changed = files[0]!.replace('"max_price": 120', '"max_price": 121');
  expect(failuresOf({ ...files, changed })).toEqual(['changed.test.ts']);
}, 90_000);

test('a call that was not kept whole gives no test', async () => {
  const { live, call } = recordShop();
  await call('echo', JSON.stringify({ text: 'x'.repeat(200_000) }));
  expect(() => testCode(live.calls[0]!)).toThrow('too long');
});
