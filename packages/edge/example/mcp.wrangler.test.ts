import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { LOCAL_TOKENS, startWorker } from '../../../scripts/wrangler.ts';

let worker;
beforeAll(async () => {
  worker = await startWorker();
});
afterAll(() => worker?.stop());

async function connect(token, mode) {
  const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode } });
  onTestFinished(() => client.close());
  const requestInit = { headers: { Authorization: `Bearer ${token}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', worker.url), { requestInit }));
  return client;
}

test.each([
  ['legacy', 'legacy'],
  ['auto', 'modern'],
])('the official client, in %s mode, lists and calls tools', async (mode, era) => {
  const client = await connect(LOCAL_TOKENS.CALLER_TOKEN, mode);
  const call = async (name, args) => {
    const { content, isError = false } = await client.callTool({ name, arguments: args });
    return { isError, ...JSON.parse(content[0].text) };
  };
  expect(client.getProtocolEra()).toBe(era);
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['add_note', 'list_notes', 'delete_notes']),
  );

  expect(await call('add_note', { text: 'Buy milk', tags: `["home", "${mode}"]` })).toMatchObject({ isError: false });
  expect(await call('add_note', { tags: [] })).toMatchObject({ isError: true, code: 'INVALID_ARGS' });
  expect(await call('delete_notes')).toMatchObject({ isError: true, code: 'APPROVAL_DENIED' });
  expect((await call('list_notes', { tag: mode })).notes).toMatchObject([{ text: 'Buy milk', tags: ['home', mode] }]);
  await expect(call('nope')).rejects.toMatchObject({ code: -32_602 });
});

test("only a caller's token gets in", async () => {
  await expect(connect('wrong', 'legacy')).rejects.toThrow(/UNAUTHORIZED/i);
  await expect(connect(LOCAL_TOKENS.OPERATOR_TOKEN, 'legacy')).rejects.toThrow(/caller role/);
});
