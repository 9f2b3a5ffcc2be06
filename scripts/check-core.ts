// Core must run anywhere and cost nothing to install. Import cycles are the linter's job (`import/no-cycle`).
import { globSync, readFileSync } from 'node:fs';

/** The only files that may import an optional peer: each is reached from an entry that needs that peer anyway. */
const PEER_FOLDERS = /\/src\/(schema\/(zod|valibot)|integrations)\//;
const IMPORT = /^(?:import|export)\s(?:[^;'"]*?\sfrom\s)?'([^']+)'|\bimport\('([^']+)'\)/gm;

const readJson = (file: string): Record<string, object | undefined> => JSON.parse(readFileSync(file, 'utf8'));
const peers = Object.keys(readJson('package.json').peerDependencies ?? {});
const problems: string[] = [];

for (const manifest of ['package.json', 'packages/core/package.json']) {
  if (Object.keys(readJson(manifest).dependencies ?? {}).length) problems.push(`${manifest} has dependencies`);
}

const files = globSync('packages/core/src/**/*.ts')
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => !/\.test(-d)?\.ts$|\/testing\//.test(file));
for (const file of files) {
  for (const [, named, dynamic] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
    const specifier = (named ?? dynamic) as string;
    const isPeer = peers.some((peer) => specifier === peer || specifier.startsWith(`${peer}/`));
    if (!specifier.startsWith('.') && !(isPeer && PEER_FOLDERS.test(file)))
      problems.push(`${file} imports ${specifier}`);
  }
}

console.log(problems.join('\n') || `Core: ${files.length} files, no dependency and no node: import.`);
process.exitCode = problems.length ? 1 : 0;
