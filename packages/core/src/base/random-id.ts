const ALPHABET = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

/** Asking for randomness costs more than a whole run, so it is fetched ahead. */
let spare: number[] = [];

/** Random letters and digits. `crypto.randomUUID` would fail on pages served over plain HTTP. */
export function randomId(length = 16): string {
  if (spare.length < length) spare = Array.from(crypto.getRandomValues(new Uint8Array(512)));
  let id = '';
  while (id.length < length) id += ALPHABET[(spare.pop() as number) % ALPHABET.length];
  return id;
}
