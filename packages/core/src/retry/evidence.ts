/** Fields that tell what happened, in words or in a wrapped error, response or body. */
const LINKS = [
  'message',
  'response',
  '$metadata',
  'cause',
  'lastError',
  'errors',
  'error',
  'detail',
  'data',
  'constructor',
];
const FACTS = [
  'name',
  'type',
  'status',
  'statusCode',
  'httpStatusCode',
  'code',
  'severity',
  'overloaded',
  'retryable',
  'retryAfter',
  'retryAfterMs',
];
const MAX_PARTS = 32;

type Fields = Record<string, unknown>;

/** What `read` gives, or nothing if it throws. */
export function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/**
 * What a thrown value and all that it wraps have to say, outermost first: their messages,
 * and their telling fields and response headers as `name,value` lines. It never throws.
 */
export function gather(error: unknown): [messages: string[], facts: string] {
  const parts = new Set([error]);
  const messages: string[] = [];
  let facts = '';
  for (const part of parts as Set<Fields | string>) {
    if (typeof part === 'string') {
      messages.push(part);
      continue;
    }
    for (const name of LINKS) {
      orUndefined(() => [part[name]].flat().map((link) => link && parts.size < MAX_PARTS && parts.add(link)));
    }
    for (const name of FACTS) orUndefined(() => (facts += `${name},${(part[name] ?? '') as string}\n`));
    orUndefined(() => {
      const headers = (part.headers ?? part.responseHeaders) as Partial<Headers>;
      for (const entry of headers.entries?.() ?? Object.entries(headers)) facts += `${entry.join()}\n`;
    });
  }
  return [messages, facts];
}
