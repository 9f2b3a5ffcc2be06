import type { Context } from 'hono';
import { EdgeError, messageOf } from './edge-error.ts';

/** Parts of a body are sent back, and `JSON.stringify` overflows the stack at a depth that `JSON.parse` takes. */
const MAX_DEPTH = 512;
/** Past this, a refused body is not worth its connection. */
const MAX_DISCARDED_BYTES = 67_108_864;
const CHARSET = /;\s*charset="?([\w-]{1,40})/i;

let utf8: TextDecoder | undefined;

/** Whether the body has been read, here or by a middleware of the host app. Hono then remembers it. */
const wasRead = (c: Context): boolean => Object.keys(c.req.bodyCache).length > 0;

function tooLarge(maxSize: number): EdgeError {
  return new EdgeError(413, 'BODY_TOO_LARGE', `The body is larger than the limit of ${maxSize} bytes.`);
}

/** Throws the rest of a body away. Left unread, it would block its connection, and Node would cut the next request. */
async function discard(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
  for (let size = 0; size <= MAX_DISCARDED_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return;
    size += value.length;
  }
  await reader.cancel();
}

/** Refuses a body that a middleware has used up, in a way that left Hono no copy of its bytes. */
function assertReadable(c: Context): void {
  const kept = Object.keys(c.req.bodyCache).filter((form) => form !== 'formData');
  if (kept.length > 0 || !c.req.raw.bodyUsed) return;
  throw new TypeError(
    'A middleware has used up the body. Have it read through c.req.text(), or from c.req.raw.clone().',
  );
}

/** Refuses a body of more than `maxSize` bytes, and holds no more than that of it in memory. */
export async function limitBody(c: Context, maxSize: number): Promise<void> {
  assertReadable(c);
  // A known length spares opening the body's stream, which is slow on Node.
  const length = c.req.header('Transfer-Encoding') ? undefined : c.req.header('Content-Length');
  if (length !== undefined || wasRead(c)) {
    if (Number(length ?? (await c.req.arrayBuffer()).byteLength) <= maxSize) return;
    throw tooLarge(maxSize);
  }
  const reader = c.req.raw.body?.getReader();
  if (!reader) return;
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0, chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    chunks.push(chunk.value);
    size += chunk.value.length;
    if (size <= maxSize) continue;
    discard(reader).catch(() => {});
    throw tooLarge(maxSize);
  }
  Object.assign(c.req.bodyCache, { arrayBuffer: new Blob(chunks).arrayBuffer() });
}

/**
 * The body as it was sent. Of one that a middleware has read as text, Hono keeps only that text, which has U+FFFD for
 * each byte that was not UTF-8. Such a character is taken for the sender's own only if the body kept its length.
 */
async function bytesOf(c: Context): Promise<Uint8Array<ArrayBuffer>> {
  const wasDecoded = wasRead(c) && !('arrayBuffer' in c.req.bodyCache || 'blob' in c.req.bodyCache);
  const bytes = new Uint8Array(await c.req.arrayBuffer());
  if (!wasDecoded || bytes.length === Number(c.req.header('Content-Length'))) return bytes;
  if (!(await c.req.text()).includes('\ufffd')) return bytes;
  const cause = encodingFault(c, bytes, false);
  throw new EdgeError(400, 'INVALID_JSON', `The body did not survive a middleware that read it as text: ${cause}`);
}

/** The request, with a body that can be read though it has been before. */
export async function unreadRequest(c: Context): Promise<Request> {
  const { url, method, headers, signal } = c.req.raw;
  if (method !== 'POST' || !wasRead(c)) return c.req.raw;
  return new Request(url, { method, headers, signal, body: await bytesOf(c) });
}

/** The body as JSON, whatever its Content-Type says: `curl -d` calls it a form. */
export async function readJson(c: Context): Promise<unknown> {
  const bytes = await bytesOf(c);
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
  let text: string | undefined;
  try {
    text = decoderFor(bytes).decode(bytes);
    return JSON.parse(text);
  } catch (error) {
    const cause = encodingFault(c, bytes, text !== undefined) ?? messageOf(error);
    throw new EdgeError(400, 'INVALID_JSON', `The body is not JSON: ${cause}`);
  }
}

/** What is wrong with how a body is encoded, if anything is. Runtimes' own errors do not all say. */
function encodingFault(c: Context, bytes: Uint8Array, wasDecoded: boolean): string | undefined {
  const [first, second] = bytes;
  const compression = first === 0x1f && second === 0x8b ? 'gzip' : c.req.header('Content-Encoding');
  if (compression && compression !== 'identity') return `it is compressed with ${compression}.`;
  if (first === 0 || second === 0) return 'its encoding looks like UTF-16 without a byte-order mark. Send UTF-8.';
  if (wasDecoded) return undefined;
  const declared = CHARSET.exec(c.req.header('Content-Type') ?? '')?.[1];
  const fault = `its encoding is not valid ${decoderFor(bytes).encoding.toUpperCase()}`;
  return `${fault}${declared ? `, and its Content-Type says ${declared}` : ''}. Send UTF-8.`;
}

/** Windows PowerShell writes files as UTF-16 with a byte-order mark. The decoder drops the mark. */
function decoderFor([first, second]: Uint8Array): TextDecoder {
  if (first === 0xff && second === 0xfe) return new TextDecoder('utf-16le', { fatal: true });
  if (first === 0xfe && second === 0xff) return new TextDecoder('utf-16be', { fatal: true });
  return (utf8 ??= new TextDecoder('utf-8', { fatal: true }));
}
