import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../', import.meta.url);
const paths: Record<string, [string]> = JSON.parse(readFileSync(new URL('tsconfig.json', root), 'utf8')).compilerOptions
  .paths;

/** The public entries, from the one list of them in tsconfig.json. */
export const entries = Object.entries(paths).map(([specifier, [source]]) => ({
  specifier,
  /** The file's name in dist, without its extension. */
  name: specifier === 'toolward' ? 'index' : specifier.slice('toolward/'.length),
  source: fileURLToPath(new URL(source, root)),
}));

/** Lets a bundler resolve `toolward/...` to the source. */
export const sourceAliases = entries.map(({ specifier, source }) => ({
  find: new RegExp(`^${specifier}$`),
  replacement: source,
}));
