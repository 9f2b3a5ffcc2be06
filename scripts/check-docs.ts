// Type-checks each TypeScript sample in the README and docs as a module of its own, and follows their links.
import { spawnSync } from 'node:child_process';
import { existsSync, globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const FOLDER = '.samples';
const pages = ['README.md', ...globSync('docs/*.md')];
const slug = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');
const anchors = (page: string): string[] =>
  Array.from(readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm), ([, heading = '']) => slug(heading));

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER);
let samples = 0;
for (const page of pages) {
  const text = readFileSync(page, 'utf8');
  for (const { 1: code, index } of text.matchAll(/^```ts\n([\s\S]*?)^```/gm)) {
    // Padded, so that an error's line is its line in the page.
    const padding = '\n'.repeat(text.slice(0, index).split('\n').length);
    writeFileSync(`${FOLDER}/${basename(page)}.${++samples}.ts`, `${padding}${code}\nexport {};`);
  }
  const prose = text.replace(/^```[\s\S]*?^```|`[^`\n]*`/gm, '');
  for (const [, path, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    if (existsSync(target) && (!anchor || anchors(target).includes(anchor))) continue;
    console.error(`${page}: broken link to ${path}${anchor && `#${anchor}`}`);
    process.exitCode = 1;
  }
}

const compilerOptions = { noUnusedLocals: false, noUnusedParameters: false, types: ['node', 'vite/client'] };
writeFileSync(
  `${FOLDER}/tsconfig.json`,
  JSON.stringify({ extends: '../tsconfig.json', compilerOptions, include: ['*.ts'] }),
);
if (spawnSync(`tsc -p ${FOLDER}`, { stdio: 'inherit', shell: true }).status !== 0) process.exitCode = 1;
else console.log(`${samples} samples in ${pages.length} pages type-check.`);
rmSync(FOLDER, { recursive: true });
