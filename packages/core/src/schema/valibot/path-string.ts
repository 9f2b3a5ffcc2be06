import { type GenericSchema, metadata, pipe, string, type TransformAction, transform } from 'valibot';
import { unwrapLink } from '../unwrap-link.ts';

/**
 * A Valibot string for a file path. It undoes the Markdown auto-links that some models write:
 * `[notes.md](http://notes.md)` becomes `notes.md`.
 */
export function pathString(): GenericSchema<string> {
  // The converter stops at an action of type `transform`, and would drop a description or bound piped after this one.
  const unwrap = { ...transform(unwrapLink), type: 'unwrap_link' } as unknown as TransformAction<string, string>;
  return pipe(string(), metadata({ format: 'file-path' }), unwrap);
}
