import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** The panel as one minified module that imports nothing. */
export async function bundleDevtools(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../packages/devtools/src/index.ts', import.meta.url))],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return outputFiles.map(({ text }) => text).join('');
}

/** Writes `toolward/devtools/script`. It is text because a Worker has no files to serve the panel from. */
export async function writeDevtoolsScript(): Promise<void> {
  writeFileSync('dist/devtools-script.js', `export default ${JSON.stringify(await bundleDevtools())};\n`);
  writeFileSync(
    'dist/devtools-script.d.ts',
    '/** The panel as the text of one module, for the `devtools` option of `createEdgeApp`. */\n' +
      'declare const script: string;\nexport { script as default };\n',
  );
}
