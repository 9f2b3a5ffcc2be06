// Serves the playground and the example Worker until Ctrl-C.
import { spawn } from 'node:child_process';
import { servePlayground } from './serve-playground.ts';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

function openBrowser(url: string): void {
  const { BROWSER, CI, DISPLAY, WAYLAND_DISPLAY } = process.env;
  const opener = BROWSER || OPENERS[process.platform] || ((DISPLAY || WAYLAND_DISPLAY) && 'xdg-open');
  if (!opener || opener === 'none' || CI) return;
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => console.log(`Could not run ${opener}. Open the address yourself.`))
    .unref();
}

// Exiting is what stops the Worker and removes the temporary files, even while they are still starting.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));

const playground = await servePlayground();
console.log(`\n  Playground  ${playground.url}`);
openBrowser(playground.url);

const worker = await playground.worker;
if ('url' in worker) console.log(`  Worker      ${worker.url}`);
else console.log(`  The Worker could not start, so only the tools in the page will work.\n\n${worker.problem}`);
console.log('\n  Press Ctrl-C to stop.');
