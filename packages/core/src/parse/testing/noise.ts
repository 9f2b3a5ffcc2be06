import * as fc from 'fast-check';

/** The pieces that the value reader branches on. */
export const VALUE_PIECES = [
  ...'{}[](),:="\'\\ \n\t#01-.ea_“”`'.split(''),
  '"a"',
  '"a":',
  'true',
  'None',
  '//',
  '/*',
  '*/',
  '"""',
  '<|"|>',
  '<escape>',
  '\\u0041',
  '\\n',
  '```json',
  '\0',
];

/** `seeds`, with pieces put in and stretches taken out. */
export function damaged(seeds: fc.Arbitrary<string>, pieces: string[]): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...pieces));
  return fc.tuple(seeds, fc.array(edit, { maxLength: 6 })).map(([seed, edits]) =>
    edits.reduce((text, [place, length, piece]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + piece + text.slice(at + length);
    }, seed),
  );
}

export function soup(pieces: string[]): fc.Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength: 20, size: 'max' }).map((parts) => parts.join(''));
}
