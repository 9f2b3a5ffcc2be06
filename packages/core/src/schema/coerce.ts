const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** The digits of a decimal from its first to its last that is not zero. */
function significand(decimal: string): string | undefined {
  return /[1-9](\d*[1-9])?/.exec(decimal.replace(/e.*|\./gi, ''))?.[0];
}

/** The number that `text` spells as JSON would, if a double holds it without loss. */
export function toNumber(text: string): number | undefined {
  const decimal = text.trim();
  const number = Number(decimal);
  const exact = DECIMAL.test(decimal) && significand(decimal) === significand(String(number));
  // Past 2^53 a double can print the same digits and still be another integer.
  const sameInteger = !exact || /\D/.test(decimal.slice(1)) || BigInt(decimal) === BigInt(number);
  return exact && sameInteger ? number : undefined;
}

/** The boolean that `text` spells, in any case. */
export function toBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return word === 'true' || (word === 'false' ? false : undefined);
}
