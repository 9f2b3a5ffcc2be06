import type { Context } from 'hono';

/** Callers check and run calls. Operators decide approvals, reset breakers and read events. */
export type Role = 'caller' | 'operator';

/** Who sent a request. */
export interface Identity<Claims = object> {
  /** Stable, and one to a person or service. It scopes idempotency keys, conversations and paused runs. */
  id: string;
  roles: readonly Role[];
  /** Goes into the `context` of policies and tools. It is stored with a paused run, so it must be plain JSON. */
  context?: Claims;
}

/**
 * Tells who sent a request, or gives `undefined` for a stranger. `token` is the bearer token, from the
 * Authorization header or a WebSocket's subprotocols; `c` has the rest, such as cookies.
 */
export type Auth<Claims = object> = (
  token: string | undefined,
  c: Context,
) => Identity<Claims> | undefined | Promise<Identity<Claims> | undefined>;

/** What the app adds to an identity's `context`, for policies and tools. */
export interface EdgeContext<Bindings = unknown> {
  callerId: string;
  /** Hono's `c.env`: on Workers, the bindings. */
  env: Bindings;
}

export function contextFor({ id, context }: Pick<Identity, 'id' | 'context'>, c: Context): EdgeContext {
  return { ...context, callerId: id, env: c.env };
}

/** Puts a name that a caller chose where no other caller's can equal it. */
export function scoped({ id }: Identity, name: string | undefined): string | undefined {
  return name === undefined ? undefined : JSON.stringify([id, name]);
}

/**
 * An `Auth` for a fixed list of bearer tokens. An entry whose token is missing, as an unset secret is, admits nobody.
 *
 * @example
 * tokenAuth([{ id: 'agent', roles: ['caller'], token: env.CALLER_TOKEN }])
 */
export function tokenAuth<Claims = never>(
  identities: readonly (Identity<Claims> & { token: string | undefined })[],
): Auth<Claims> {
  // A secret piped in from a file ends in a line break, which no header can.
  const known = identities.flatMap(({ token, ...identity }) =>
    token?.trim() ? { token: token.trim(), identity } : [],
  );
  for (const { token, identity } of known) {
    const first = known.find((other) => other.token === token)?.identity;
    if (first !== identity) throw new TypeError(`"${first?.id}" and "${identity.id}" have the same token.`);
  }
  return (sent) => (sent ? known.find(({ token }) => isSame(sent, token))?.identity : undefined);
}

/** Compares in a time that does not tell how much of `secret` was right. */
function isSame(sent: string, secret: string): boolean {
  let difference = sent.length ^ secret.length;
  for (let i = 0; i < sent.length; i++) difference |= sent.charCodeAt(i) ^ secret.charCodeAt(i % secret.length);
  return difference === 0;
}
