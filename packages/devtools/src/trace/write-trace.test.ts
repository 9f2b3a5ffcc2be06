import { text } from 'toolward/formats';
import { expect, test } from 'vitest';
import { Session } from '../session.ts';
import { recordShop } from '../testing/record.ts';
import { writeTrace } from './write-trace.ts';

test('a trace that is opened and exported again is the same', async () => {
  const { live, tour } = recordShop();
  await tour();
  const trace = writeTrace(live, 1);
  const session = new Session(100, false);
  await session.openTrace(trace);
  expect(session.notice).toBeUndefined();
  expect(writeTrace(session.shown, 1)).toBe(trace);
});

test('a breaker whose key sounds like a secret survives, and secrets do not', async () => {
  const { live, session, call } = recordShop();
  const breaker = { key: 'rotate_secret', state: 'open', failures: [1], failureThreshold: 1, rollingWindowMs: 1 };
  session.receive({ type: 'breaker', time: 1, from: 'closed', breaker });
  await call('echo', "{text: 'Bearer FAKE0000FAKE0000FAKE0000', 'api_key': 'hunter2', fail: 'true'}");
  const trace = writeTrace(live, 1);
  expect(trace).toContain('rotate_secret');
  expect(trace).not.toMatch(/FAKE0000|hunter2|shop\.ts/);
});

test('a secret argument is also taken out where it stands without its name', async () => {
  const { live, toolbox } = recordShop();
  const parameters = '<parameter=text>Signed in with hunter2</parameter><parameter=password>hunter2</parameter>';
  await toolbox.using(text).run(`<function=echo>${parameters}</function>`);
  const trace = writeTrace(live, 1);
  expect(trace).toContain('"told":"Signed in with [redacted]"');
  expect(trace).not.toContain('hunter2');
});
