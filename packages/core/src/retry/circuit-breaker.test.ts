import { createCircuitBreaker } from 'toolward/retry';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function fail(breaker, times) {
  for (let count = 0; count < times; count++) breaker.recordFailure();
  return breaker;
}

test('by default, five failures open it for 30 s, and one success closes it', () => {
  const breaker = createCircuitBreaker();
  const seen = [];
  for (const event of ['open', 'half-open', 'close'] as const) breaker.on(event, () => seen.push(event));
  expect(fail(breaker, 4)).toMatchObject({ state: 'closed', isCallPermitted: true });
  expect(fail(breaker, 1)).toMatchObject({ state: 'open', isCallPermitted: false });
  expect(vi.getTimerCount()).toBe(0);
  vi.advanceTimersByTime(29_999);
  expect(fail(breaker, 1).state).toBe('open');
  vi.advanceTimersByTime(1);
  expect(breaker).toMatchObject({ state: 'half-open', isCallPermitted: true });
  breaker.recordSuccess();
  expect(fail(breaker, 4).state).toBe('closed');
  expect(seen).toEqual(['open', 'half-open', 'close']);
});

test('failures leave the window', () => {
  const breaker = fail(createCircuitBreaker(), 4);
  vi.advanceTimersByTime(60_000);
  expect(fail(breaker, 4).state).toBe('closed');
});

test('half-open needs its successes in a row', () => {
  const breaker = fail(createCircuitBreaker({ failureThreshold: 2, resetTimeoutMs: 10, successThreshold: 2 }), 2);
  vi.advanceTimersByTime(10);
  breaker.recordSuccess();
  expect(fail(breaker, 1).state).toBe('open');
  vi.advanceTimersByTime(10);
  breaker.recordSuccess();
  expect(breaker.state).toBe('half-open');
  breaker.recordSuccess();
  expect(breaker.state).toBe('closed');
});

test('one that is not enabled never opens', () => {
  expect(fail(createCircuitBreaker({ enabled: false }), 9).state).toBe('closed');
});

test('a listener can leave, and one that throws breaks nothing', () => {
  const breaker = createCircuitBreaker();
  const [gone, stays] = [vi.fn(), vi.fn()];
  breaker.on('open', gone)();
  breaker.on('open', () => JSON.parse(''));
  breaker.on('open', stays);
  fail(breaker, 5);
  expect([gone.mock.calls.length, stays.mock.calls.length]).toEqual([0, 1]);
});

test.each([30_000, Infinity])('is saved, restored and reset, with a resetTimeoutMs of %d', (resetTimeoutMs) => {
  const restored = createCircuitBreaker({}, fail(createCircuitBreaker({ resetTimeoutMs }), 5).save());
  expect(restored.state).toBe('open');
  restored.reset();
  expect(restored.state).toBe('closed');
});

test('names a mistake', () => {
  expect(() => createCircuitBreaker({}, '{"version":2}')).toThrow('a saved breaker of version 1, got version 2');
  expect(() => createCircuitBreaker({ failureThreshold: -1 })).toThrow('failureThreshold');
});
