// Installs what a fresh clone lacks. Plain JavaScript, since it runs on the system's Node before Node 24 is installed.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });
const installed = 'node_modules/.package-lock.json';

if (!existsSync(installed)) run('npm ci --include=dev');
else if (statSync(installed).mtimeMs < statSync('package-lock.json').mtimeMs) run('npm install --include=dev');

if (process.argv.includes('--chromium')) run('npm exec -- node scripts/install-chromium.ts');
