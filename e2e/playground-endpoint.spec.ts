import { expect, type Page } from '@playwright/test';
import { chat } from '../packages/core/src/formats/testing/replies.ts';
import { openEachTime, test } from './playground/fixtures.ts';
import { type Answer, event, mockModel, openStream, says } from './playground/mock-model.ts';

openEachTime();

const KEY = 'key-for-the-mock-1234';
const stops: (() => void)[] = [];
test.afterEach(() => stops.splice(0).forEach((stop) => stop()));

async function serve(...args: Parameters<typeof mockModel>) {
  const model = await mockModel(...args);
  stops.push(model.stop);
  return model;
}

async function ask(page: Page, url: string, message = 'Go ahead') {
  await page.getByRole('button', { name: 'Your endpoint' }).click();
  await page.getByLabel('Base URL').fill(url);
  await page.getByLabel('Model name').fill('mock-1');
  await page.getByLabel('API key').fill(KEY);
  await page.getByLabel('Message').fill(message);
  await page.keyboard.press('Enter');
}

const fails =
  (status: number, body: string): Answer =>
  (response) =>
    response.writeHead(status).end(body);

test('a model drives tools in the page and on the Worker, natively and in text', async ({ page, ui }) => {
  const model = await serve([
    says('On it.', ['draw_chart', '{"title":"Rivers","bars":{"Nile":"6650"}}'], ['add_note', '{"text":"Nile wins"}']),
    says('<tool_call>{"name": "pin_card", "arguments": {"text": "Leaked"}}</tool_call>'),
    (response) =>
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(chat.whole('All done.', []))),
  ]);
  await ask(page, `${model.url}/`);
  await expect(ui.log).toContainText('All done.');
  await expect(ui.calls).toHaveText([/draw_chart.*OK/, /add_note.*on the Worker.*OK/, /pin_card.*OK/]);
  await expect(ui.board).toContainText(/Nile 6,650.*Nile wins.*Leaked/);

  const [first, second] = model.asked;
  expect(first).toMatchObject({
    url: '/v1/chat/completions',
    headers: { authorization: `Bearer ${KEY}` },
    body: { model: 'mock-1', stream: true },
  });
  expect(first?.body.tools.map((tool) => tool.function.name)).toEqual(
    expect.arrayContaining(['draw_chart', 'add_note']),
  );
  expect(second?.body.messages.map(({ role }) => role)).toEqual(['system', 'user', 'assistant', 'tool', 'tool']);

  expect(
    JSON.stringify([
      await page.context().storageState({ indexedDB: true }),
      page.url(),
      await page.evaluate(() => JSON.stringify(sessionStorage)),
    ]),
  ).not.toContain(KEY);
  await page.reload();
  await ui.button('Your endpoint').click();
  await expect(page.getByLabel('API key')).toHaveValue('');
});

test('text shows as it streams, and Stop ends the request', async ({ page, ui }) => {
  const closed = Promise.withResolvers<void>();
  const model = await serve([
    (response) =>
      openStream(response.on('close', closed.resolve)).write(event({ choices: [{ delta: { content: 'Half a th' } }] })),
  ]);
  await ask(page, model.url);
  await expect(ui.log).toContainText('Half a th');
  await ui.button('Stop').click();
  await closed.promise;
  await expect(ui.button('New conversation')).toBeVisible();
  await expect(page.getByRole('alert')).toBeHidden();
});

test("a remote tool's approval is decided in the Worker's feed", async ({ page, ui }) => {
  const model = await serve([says('', ['delete_notes', '{}']), says('They are gone.')]);
  await ask(page, model.url);
  await expect(ui.button('The Worker')).toHaveAttribute('aria-pressed', 'true');
  await ui.button('Approve').click();
  await expect(ui.log).toContainText('They are gone.');
  expect(model.asked[1]?.body.messages.at(-1)?.content).toMatch(/^\{"deleted":\d+\}$/);
});

test('markup in names, arguments, words and errors shows as text', async ({ page, ui, expectedLogs }) => {
  expectedLogs.push(/status of 400/);
  const markup = '<img src=x onerror=alert(1)><b>bold</b>';
  const args = (value: object) => JSON.stringify(value);
  const model = await serve([
    says(
      `Look: ${markup}`,
      [markup, '{}'],
      ['pin_card', args({ text: markup })],
      ['add_note', args({ text: markup })],
      ['draw_chart', args({ title: markup, bars: { [markup]: markup } })],
    ),
    fails(400, markup),
  ]);
  await ask(page, model.url, markup);
  await expect(page.getByRole('alert')).toContainText(markup);
  await expect(ui.log).toContainText(`Look: ${markup}`);
  await expect(ui.board.getByText(markup)).toHaveCount(2);
  await ui.rows.filter({ hasText: 'UNKNOWN_TOOL' }).click();
  await expect(ui.details.getByRole('heading').first()).toHaveText(markup);
  await expect(ui.section('Error')).toContainText(markup);
  await expect(page.locator('img, b')).toHaveCount(0);
  await ui.tab('Violations').click();
  await expect(ui.rows.first()).toContainText(markup);
  await ui.watchWorker();
  await ui.rows.last().click();
  await expect(ui.section('Result')).toContainText(markup);
  await expect(page.locator('img, b')).toHaveCount(0);
});

test('a refusal says what the server said, and the conversation can be tried again', async ({
  page,
  ui,
  expectedLogs,
}) => {
  expectedLogs.push(/status of 40[14]/);
  const model = await serve([
    fails(401, '{"error":{"message":"Incorrect key"}}'),
    fails(404, '{"error":"model not found"}'),
    (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>Welcome'),
    says('Hello.'),
  ]);
  await ask(page, model.url);
  for (const problem of [
    /401 \(Incorrect key\)\. Check the API key/,
    /404 \(model not found\).*\/v1/,
    /text\/html, not with a chat/,
  ]) {
    await expect(page.getByRole('alert')).toHaveText(problem);
    await ui.button('Try again').click();
  }
  await expect(ui.log).toContainText('Hello.');
  expect(model.asked[3]?.body.messages).toEqual(model.asked[0]?.body.messages);
});

test('a missing CORS setting is told from a server that is not there', async ({
  page,
  ui,
  playground,
  expectedLogs,
}) => {
  expectedLogs.push(/CORS policy|ERR_FAILED|ERR_CONNECTION_REFUSED/);
  const model = await serve([], { cors: false });
  await ask(page, model.url);
  await expect(page.getByRole('alert')).toContainText(`CORS setting does not allow ${playground.url}`);
  model.stop();
  await ui.button('Try again').click();
  await expect(page.getByRole('alert')).toContainText(`Nothing answers at ${new URL(model.url).origin}`);
});

test('an address without a scheme is refused before anything is sent', async ({ page }) => {
  await ask(page, 'my-server/v1');
  await expect(page.getByRole('alert')).toContainText('must start with http://');
});
