import { toBoolean, toNumber } from '../../schema/coerce.ts';
import { unwrapLink } from '../../schema/unwrap-link.ts';
import type { Place } from '../place.ts';
import { admits, listedValues } from '../shape.ts';
import { fold, sole } from '../spelling.ts';

const NUMERALS = /[:,[]\s*(-?\d[\d.e+-]*)(?=\s*[,}\]/#])/gi;

export function numberAsString(value: unknown, { shape }: Place): unknown {
  return typeof value === 'string' && admits(shape, 'number') ? toNumber(value) : undefined;
}

export function booleanAsString(value: unknown, { shape }: Place): unknown {
  return typeof value === 'string' && admits(shape, 'boolean') ? toBoolean(value) : undefined;
}

/** The digits as they were written: the version `1.10` is not `1.1`. */
export function numberForString(value: unknown, { shape, call }: Place): unknown {
  if (!admits(shape, 'string')) return undefined;
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'number') return undefined;
  call.numerals ??= findNumerals(call.text);
  if (call.numerals.has(value)) return call.numerals.get(value);
  return Number.isSafeInteger(value) ? String(value) : undefined;
}

/** A number that is written in two ways maps to `undefined`. */
function findNumerals(text: string): Map<number, string | undefined> {
  const numerals = new Map<number, string | undefined>();
  for (const [, numeral] of text.matchAll(NUMERALS)) {
    const number = Number(numeral);
    numerals.set(number, numerals.has(number) && numerals.get(number) !== numeral ? undefined : numeral);
  }
  return numerals;
}

/** A quantity may take the nearest double. An integer may be an id, and so may a value of no stated type. */
export function bigNumber(value: unknown, { shape }: Place): unknown {
  if (typeof value !== 'bigint') return undefined;
  const types = shape.flatMap((part) => part.type ?? []);
  return types.includes('number') && !types.includes('integer') ? Number(value) : undefined;
}

export function enumCase(value: unknown, { shape }: Place): unknown {
  if (typeof value !== 'string' && typeof value !== 'boolean') return undefined;
  const listed = [...new Set(listedValues(shape))];
  if (listed.length === 0 || listed.includes(value)) return undefined;
  const folded = fold(String(value));
  return sole(listed.filter((option) => typeof option === 'string' && fold(option) === folded));
}

export function autoLink(value: unknown, { shape }: Place): unknown {
  return typeof value === 'string' && shape.some((part) => part.format === 'file-path') ? unwrapLink(value) : undefined;
}
