// Installs a Chromium for the tests, unless the machine has one.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chromium } from 'playwright';
import { findChromium } from './chromium.ts';

if (!existsSync(findChromium() ?? chromium.executablePath())) {
  const canUseApt = process.getuid?.() === 0 && existsSync('/etc/debian_version') && !existsSync('/etc/lsb-release');
  // Debian's package brings the system libraries that a new machine lacks. Ubuntu's is only a pointer to a snap.
  const command = canUseApt ? 'apt-get update && apt-get install -y chromium' : 'playwright install chromium';
  execSync(command, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
}
