import { defineConfig } from 'tsdown';
import { writeDevtoolsScript } from './scripts/devtools-script.ts';
import { entries } from './scripts/entries.ts';

// One build for all entries, so that a class is the same class whichever entry it came from.
export default defineConfig({
  entry: Object.fromEntries(entries.map(({ name, source }) => [name, source])),
  platform: 'neutral',
  dts: true,
  deps: { neverBundle: [/^cloudflare:/], onlyBundle: [/^@?preact/] },
  onSuccess: writeDevtoolsScript,
});
