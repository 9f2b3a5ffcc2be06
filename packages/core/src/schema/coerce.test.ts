import { expect, test } from 'vitest';
import { toBoolean, toNumber } from './coerce.ts';

test.each(['0', '-3', '72.50', '0.1', '1e3', '1.5E-7', ' 42 ', '9007199254740991', '100'])('%j is a number', (text) => {
  expect(toNumber(text)).toBe(Number(text));
});

test.each([
  '',
  ' ',
  '1,234',
  '12abc',
  '0x10',
  '007',
  'NaN',
  'Infinity',
  '1e999',
  '1e-999',
  '9007199254740993',
  '1234567890123456800',
  '0.12345678901234567890123',
])('%j is not a number that a double holds', (text) => expect(toNumber(text)).toBeUndefined());

test('only true and false are booleans', () => {
  expect(['TRUE', 'False', 'yes', '1', ''].map(toBoolean)).toEqual([true, false, undefined, undefined, undefined]);
});
