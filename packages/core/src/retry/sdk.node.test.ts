import { once } from 'node:events';
import { createServer } from 'node:http';
import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { classifyError } from 'toolward/retry';
import { describe, expect, onTestFinished, test } from 'vitest';

describe.each([
  ['OpenAI', OpenAI],
  ['Anthropic', Anthropic],
])('what the %s SDK throws', (_, Client) => {
  async function classified(answer, options = {}) {
    const server = createServer((_request, response) => answer(response));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const baseURL = `http://127.0.0.1:${server.address().port}`;
    if (!answer) await once(server.close(), 'close');
    return new Client({ baseURL, apiKey: 'fake', maxRetries: 0 })
      .get('/', options)
      .catch((error) => classifyError(error));
  }

  test('for a rate limit', async () => {
    const answer = (response) => response.writeHead(429, { 'retry-after': '7' }).end('{}');
    expect(await classified(answer)).toMatchObject({ category: 'rate-limited', statusCode: 429, retryAfterMs: 7000 });
  });

  test('for a refused connection, and a dropped one', async () => {
    expect(await classified(undefined)).toMatchObject({ category: 'retriable', safeToRepeat: true });
    const dropped = await classified((response) => response.destroy());
    expect([dropped.category, dropped.safeToRepeat]).toEqual(['retriable', undefined]);
  });

  test('for a timeout, and an abort', async () => {
    expect(await classified(() => {}, { timeout: 20 })).toMatchObject({ category: 'timeout' });
    expect(await classified(() => {}, { signal: AbortSignal.abort() })).toMatchObject({ code: 'ABORTED' });
  });
});
