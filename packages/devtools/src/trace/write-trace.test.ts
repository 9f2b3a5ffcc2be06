import { expect, test } from 'vitest';
import { Session } from '../session.ts';
import { recordShop } from '../testing/record.ts';
import { writeTrace } from './write-trace.ts';

test('a trace that is opened and exported again is the same', async () => {
  const { live, tour } = recordShop();
  await tour();
  const text = writeTrace(live, 1);
  const session = new Session(100, false);
  await session.openTrace(text);
  expect(session.notice).toBeUndefined();
  expect(writeTrace(session.shown, 1)).toBe(text);
});

test('a breaker whose key sounds like a secret survives, and secrets do not', async () => {
  const { live, session, call } = recordShop();
  const breaker = { key: 'rotate_secret', state: 'open', failures: [1], failureThreshold: 1, rollingWindowMs: 1 };
  session.receive({ type: 'breaker', time: 1, from: 'closed', breaker });
  await call('echo', "{text: 'Bearer FAKE0000FAKE0000FAKE0000', 'api_key': 'hunter2', fail: 'true'}");
  const text = writeTrace(live, 1);
  expect(text).toContain('rotate_secret');
  expect(text).not.toMatch(/FAKE0000|hunter2|shop\.ts/);
});
