// Installs what a fresh clone lacks. Plain JavaScript, since it runs on the system's Node before Node 24 is installed.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });
const installed = 'node_modules/.package-lock.json';

function install(command) {
  console.log('Installing the development dependencies…');
  // On an older Node, npm warns of every tool that wants a newer one, though they all run on the Node that it installs.
  run(`npm ${command} --include=dev --loglevel=error`);
}

if (!existsSync(installed)) install('ci');
else if (statSync(installed).mtimeMs < statSync('package-lock.json').mtimeMs) install('install');

if (process.argv.includes('--chromium')) run('npm exec -- node scripts/install-chromium.ts');
