import { readFileSync, writeFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';
import { writeDevtoolsScript } from './scripts/devtools-script.ts';
import { entries } from './scripts/entries.ts';

/** What the panel has bundled in. Its licence asks that its notice go with it. */
const BUNDLED = ['preact'];

function writeNotices(): void {
  const notices = BUNDLED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join('\n\n'));
}

// One build for all entries, so that a class is the same class whichever entry it came from.
export default defineConfig({
  entry: Object.fromEntries(entries.map(({ name, source }) => [name, source])),
  platform: 'neutral',
  dts: true,
  // On a busy machine this prints a profile, as a warning, above an example's output.
  checks: { bundlerTimings: false },
  deps: { neverBundle: [/^cloudflare:/], onlyBundle: BUNDLED },
  onSuccess: () => writeDevtoolsScript().then(writeNotices),
});
