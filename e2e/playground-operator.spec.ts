import { getRequestListener } from '@hono/node-server';
import { expect } from '@playwright/test';
import { Hono } from 'hono';
import { createToolbox, defineTool } from 'toolward';
import { createEdgeApp, tokenAuth } from 'toolward/edge';
import { openai } from 'toolward/formats';
import { bundleDevtools } from '../scripts/devtools-script.ts';
import { listen } from './panel/serve.ts';
import { test } from './playground/fixtures.ts';

test("the edge app's page for operators asks for a token, shows calls and decides one", async ({
  page,
  ui,
  expectedLogs,
}) => {
  expectedLogs.push(/status of 40[13]/);
  const refunded: number[] = [];
  const refund = defineTool({
    name: 'refund',
    input: { type: 'object', properties: { amount: { type: 'number' } }, required: ['amount'] },
    policy: () => ({ allow: false, reason: 'Over <b>the limit</b>', escalate: true }),
    execute: ({ amount }) => refunded.push(amount),
  });
  const edge = createEdgeApp({
    toolbox: createToolbox({ tools: [refund], format: openai }),
    auth: tokenAuth([
      { id: 'agent', roles: ['caller'], token: 'token-of-the-caller' },
      { id: 'oncall', roles: ['operator'], token: 'token-of-the-operator' },
    ]),
    devtools: await bundleDevtools(),
  });
  const app = new Hono().route('/agent', edge);
  const { url, stop } = await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  try {
    const paused = await fetch(`${url}/agent/v1/run?format=plain`, {
      method: 'POST',
      headers: { authorization: 'Bearer token-of-the-caller' },
      body: JSON.stringify({ reply: [{ name: 'refund', args: "{amount: '89'}" }] }),
    });
    expect(paused.status).toBe(202);

    await page.goto(`${url}/agent/devtools`);
    const token = ui.panel.getByLabel(/token/i);
    await token.fill('token-of-the-caller');
    await token.press('Enter');
    await expect(ui.panel).toContainText(/operator.*role|role.*operator/);
    await token.fill('token-of-the-operator');
    await token.press('Enter');
    await expect(ui.rows).toHaveText([/Waiting.*refund.*2 repairs/]);

    await ui.tab('Approvals').click();
    await expect(ui.card('refund')).toContainText('Over <b>the limit</b>');
    await ui.expectAccessible();
    await ui.button('Approve').click();
    await expect(ui.card('refund')).toContainText('OK');
    expect(refunded).toEqual([89]);
    await page.close();
  } finally {
    stop();
  }
});
