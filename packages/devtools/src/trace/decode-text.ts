/**
 * The text in a file's bytes: UTF-8 or UTF-16 in either byte order, with or without a byte-order mark.
 * Throws an error that names the cause for anything else.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0x1f && second === 0x8b) throw new Error('it is compressed with gzip. Unpack it first.');
  if (first === 0x50 && second === 0x4b && bytes[2] === 3) throw new Error('it is a zip archive. Unpack it first.');

  // Without a mark, the zero half of the first character gives UTF-16 away: JSON starts with ASCII.
  let encoding = 'UTF-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) encoding = 'UTF-16LE';
  else if ((first === 0xfe && second === 0xff) || (first === 0 && second)) encoding = 'UTF-16BE';

  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`it is not valid ${encoding} text. Save it as UTF-8.`);
  }
  if (text.includes('\0')) throw new Error('it is binary, or text in an encoding other than UTF-8 and UTF-16.');
  return text;
}
