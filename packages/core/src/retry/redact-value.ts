import { isObject, type JsonObject, setKey } from '../base/object.ts';
import { toJson } from '../base/to-json.ts';
import { REDACTED, redactText, SECRET_NAME } from './redact.ts';

/** The fields in which a `Repair` or a `Violation` shows the value at its `path`. */
const VALUE_FIELDS = ['before', 'after', 'receivedValue', 'coercedValue', 'received'];
const MESSAGE_FIELDS = ['message', 'llmMessage'];

/**
 * A copy of `value` that JSON can carry, with every string redacted and the values of secret-named keys replaced.
 * Applying it twice changes nothing more.
 */
export function redact(value: string): string;
export function redact(value: unknown): unknown;
export function redact(value: unknown): unknown {
  const secretKey = new RegExp(`(?:${SECRET_NAME.source})$`, 'i');
  const secretPath = new RegExp(`(?:${SECRET_NAME.source})(?:["']?\\]|\\[\\d+\\])*$`, 'i');

  function clean(item: unknown): unknown {
    if (typeof item === 'string') return redactText(item);
    if (Array.isArray(item)) return item.map(clean);
    if (!isObject(item)) return item;
    const aboutSecret = typeof item.path === 'string' && secretPath.test(item.path);
    const copy: JsonObject = {};
    for (const [key, member] of Object.entries(item)) {
      const hidden = secretKey.test(key) || (aboutSecret && [...VALUE_FIELDS, ...MESSAGE_FIELDS].includes(key));
      setKey(copy, key, hidden && member !== null && typeof member !== 'boolean' ? REDACTED : clean(member));
    }
    return copy;
  }

  return clean(toJson(value));
}
