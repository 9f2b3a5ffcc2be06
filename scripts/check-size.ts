// What a user's bundle grows by, minified and gzipped. Run it after a build.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const KB = 1024;
const FORMATS = ['openai', 'openaiResponses', 'anthropic', 'gemini', 'bedrock', 'mistral', 'deepseek', 'aiSdk'];
const HISTORY = "export { fixToolHistory, validateToolHistory } from 'toolward/history';";
const format = (name: string): string => `export { ${name} } from 'toolward/formats';`;

const budgets: [label: string, source: string, maxBytes: number][] = [
  [
    'createToolbox, defineTool, openai',
    `export { createToolbox, defineTool } from 'toolward'; ${format('openai')}`,
    20 * KB,
  ],
  ['withRetry', "export { withRetry } from 'toolward/retry';", 5 * KB],
  ...FORMATS.map((name): [string, string, number] => [`history, ${name}`, HISTORY + format(name), 6 * KB]),
  ['mountDevtools', "export { mountDevtools } from 'toolward/devtools';", 40 * KB],
];

for (const [label, contents, maxBytes] of budgets) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    // Without this, `toolward` would resolve to the source and not to dist.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const bytes = gzipSync(outputFiles[0]?.contents ?? '', { level: 9 }).length;
  const verdict = bytes > maxBytes ? 'OVER' : 'of';
  console.log(`${label.padEnd(36)} ${String(bytes).padStart(6)} bytes ${verdict} ${maxBytes}`);
  if (bytes > maxBytes) process.exitCode = 1;
}
