import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { type Playground, servePlayground } from '../../scripts/serve-playground.ts';

/** Starting workerd can take long on a busy machine. */
export const START_TIMEOUT_MS = 150_000;

function uiOf(page: Page) {
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const panel = page.getByRole('region', { name: 'toolward devtools' });
  const details = panel.getByRole('region', { name: / details$/ });
  const log = page.getByRole('log');
  const lesson = page.getByRole('note');
  const start = (title: string) =>
    page.getByRole('group', { name: 'Scenarios' }).getByRole('button', { name: title }).click();
  const ended = () => expect(lesson).toBeVisible({ timeout: 30_000 });
  return {
    button,
    panel,
    details,
    log,
    start,
    ended,
    calls: log.locator('.call'),
    board: page.getByRole('region', { name: 'Board' }),
    rows: panel.getByRole('option'),
    section: (name: string) => details.getByRole('group', { name, exact: true }),
    card: (name: string) => panel.getByRole('article', { name }),
    tab: (name: string) => panel.getByRole('tab', { name }),
    async play(title: string) {
      await start(title);
      await ended();
    },
    async watchWorker() {
      await button('The Worker').click();
      await expect(panel.getByRole('status', { name: 'Connection' })).toHaveText('Live');
    },
    async expectAccessible() {
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect(serious.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
    },
  };
}

export type Ui = ReturnType<typeof uiOf>;

/** `ui` opens nothing, and fails its test if the console shows what `expectedLogs` does not allow. */
export const test = base.extend<{ ui: Ui; expectedLogs: RegExp[] }, { playground: Playground }>({
  playground: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const playground = await servePlayground();
      expect(await playground.worker).toHaveProperty('url');
      await use(playground);
      await playground.stop();
    },
    { scope: 'worker', timeout: START_TIMEOUT_MS },
  ],
  expectedLogs: async ({ page: _ }, use) => use([]),
  ui: async ({ page, expectedLogs }, use) => {
    const logs: string[] = [];
    page.on('console', (message) => logs.push(message.text()));
    page.on('pageerror', (error) => logs.push(String(error)));
    await use(uiOf(page));
    expect(logs.filter((log) => !expectedLogs.some((pattern) => pattern.test(log)))).toEqual([]);
  },
});

/** Opens the playground before each test of the file, and waits until the Worker's tools have joined. */
export function openEachTime(): void {
  test.beforeEach(async ({ page, playground, ui }) => {
    await page.goto(playground.url);
    await expect(ui.button('The Worker')).toBeEnabled({ timeout: 30_000 });
  });
}
