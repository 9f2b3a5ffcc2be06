import type { Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { EdgeError, messageOf } from './edge-error.ts';

/** Parts of a body are sent back, and `JSON.stringify` overflows the stack at a depth that `JSON.parse` takes. */
const MAX_DEPTH = 512;

let utf8: TextDecoder | undefined;

/** Refuses a body of more than `maxSize` bytes, without reading past that. */
export async function limitBody(c: Context, maxSize: number): Promise<void> {
  const onError = (): never => {
    throw new EdgeError(413, 'BODY_TOO_LARGE', `The body is larger than the limit of ${maxSize} bytes.`);
  };
  // Hono's middleware opens the body's stream even when its length is known, which is slow on Node.
  const length = c.req.header('Transfer-Encoding') ? undefined : c.req.header('Content-Length');
  if (length !== undefined && Number(length) <= maxSize) return;
  await bodyLimit({ maxSize, onError })(c, async () => {});
}

/** The body as JSON, whatever its Content-Type says: `curl -d` calls it a form. */
export async function readJson(c: Context): Promise<unknown> {
  const bytes = new Uint8Array(await c.req.arrayBuffer());
  if (bytes.length === 0) throw new EdgeError(400, 'INVALID_JSON', 'The body is empty. Send a JSON object.');
  const body = parse(c, bytes);
  if (bytes.length > MAX_DEPTH && isDeeper(body, MAX_DEPTH)) {
    throw new EdgeError(400, 'INVALID_REQUEST', `The body is nested more than ${MAX_DEPTH} deep.`);
  }
  return body;
}

function isDeeper(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((member) => isDeeper(member, depth - 1));
}

function parse(c: Context, bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decoderFor(bytes).decode(bytes));
  } catch (error) {
    const compression = c.req.header('Content-Encoding');
    const cause = compression ? `it is compressed with ${compression}.` : messageOf(error);
    throw new EdgeError(400, 'INVALID_JSON', `The body is not JSON: ${cause}`);
  }
}

/** Windows PowerShell writes files as UTF-16 with a byte-order mark. The decoder drops the mark. */
function decoderFor([first, second]: Uint8Array): TextDecoder {
  if (first === 0xff && second === 0xfe) return new TextDecoder('utf-16le', { fatal: true });
  if (first === 0xfe && second === 0xff) return new TextDecoder('utf-16be', { fatal: true });
  return (utf8 ??= new TextDecoder('utf-8', { fatal: true }));
}
