import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser that `CHROMIUM_PATH` names, or else one on the PATH. `undefined` means Playwright's own. */
export function findChromium(): string | undefined {
  const { CHROMIUM_PATH, PATH = '' } = process.env;
  if (CHROMIUM_PATH) {
    if (!existsSync(CHROMIUM_PATH)) throw new Error(`CHROMIUM_PATH names ${CHROMIUM_PATH}, which does not exist.`);
    return CHROMIUM_PATH;
  }
  return NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);
}

/** Playwright's options for that browser, with its background traffic switched off. */
export function launchOptions(): { executablePath?: string; args: string[] } {
  const quiet = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'];
  return { executablePath: findChromium(), args: ['--no-first-run', ...quiet.map((name) => `--disable-${name}`)] };
}
