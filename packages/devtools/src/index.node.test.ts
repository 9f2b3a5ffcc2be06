import { mountDevtools } from 'toolward/devtools';
import { expect, test } from 'vitest';

test('the entry can be imported on a server, where mounting says what is wrong', () => {
  expect(() => mountDevtools()).toThrow('call it in the browser');
});
