/** Throws for a programmer's mistake in an option. */
export function checkOption(valid: boolean, name: string, expected: string, value: unknown): void {
  if (!valid) throw new TypeError(`${name} must be ${expected}, not ${typeof value} ${String(value)}`);
}

/** `defaults`, replaced by what `given` defines. Where the default is a number, the replacement must be one. */
export function withDefaults<T extends object>(defaults: T, given: Partial<T> | undefined): T {
  const filled = { ...defaults };
  for (const name in defaults) {
    const value = given?.[name] ?? defaults[name];
    if (typeof defaults[name] === 'number') {
      checkOption(typeof value === 'number' && value >= 0, name, 'a number, 0 or more', value);
    }
    filled[name] = value;
  }
  return filled;
}
