import { fileURLToPath } from 'node:url';
import { build, type Rolldown } from 'vite';
import { sourceAliases } from '../../../scripts/entries.ts';

/** A program and all that it imports, built from the source as one minified module. */
export async function bundle(entry: URL): Promise<string> {
  const { output } = (await build({
    configFile: false,
    logLevel: 'silent',
    resolve: { alias: sourceAliases },
    build: {
      write: false,
      modulePreload: false,
      rolldownOptions: { input: fileURLToPath(entry), external: [/^node:/, 'http', 'http2', 'stream', 'crypto'] },
    },
  })) as Rolldown.RolldownOutput;
  return output[0].code;
}
