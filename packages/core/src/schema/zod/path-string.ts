import { z } from 'zod';
import { unwrapLink } from '../unwrap-link.ts';

/** What a subclass needs of Zod 3's string type. */
type Zod3String = new (definition: object) => Zod3Methods;

interface Zod3Methods {
  readonly _def: object;
  _parse(input: { data: unknown }): unknown;
  _addCheck(check: unknown): Zod3Methods;
}

/**
 * A Zod string for a file path. It undoes the Markdown auto-links that some models write:
 * `[notes.md](http://notes.md)` becomes `notes.md`.
 */
export function pathString(): z.ZodString {
  const plain = z.string();
  if ('_zod' in plain) return plain.overwrite(unwrapLink).meta({ format: 'file-path' });

  // Zod 3 has no `overwrite`, and after `transform` there would be no `min` or `regex` to chain.
  class PathString extends (z.ZodString as unknown as Zod3String) {
    override _parse(input: { data: unknown }): unknown {
      if (typeof input.data === 'string') input.data = unwrapLink(input.data);
      return super._parse(input);
    }

    override _addCheck(check: unknown): Zod3Methods {
      return new PathString(super._addCheck(check)._def);
    }
  }
  return new PathString({ ...(plain as Zod3Methods)._def, format: 'file-path' }) as unknown as z.ZodString;
}
