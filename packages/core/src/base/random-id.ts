const ALPHABET = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const POOL_CHARS = 2048;

/** Asking for randomness costs more than a whole run, so it is fetched ahead. */
let pool = '';

function randomText(length: number): string {
  const bytes = crypto.getRandomValues(new Uint8Array(length));
  return new TextDecoder().decode(bytes.map((byte) => ALPHABET.charCodeAt(byte % ALPHABET.length)));
}

/** Random letters and digits. `crypto.randomUUID` would fail on pages served over plain HTTP. */
export function randomId(length = 16): string {
  if (pool.length < length) pool = randomText(POOL_CHARS);
  const id = pool.slice(0, length);
  pool = pool.slice(length);
  return id;
}
