/** Larger numbers of seconds are points in time. */
const EPOCH_SECONDS = 1e9;

/**
 * How long the server asked to wait, from `name,value` lines and from messages.
 * A limit's reset time comes with every response, so it counts only when the limit was hit.
 */
export function retryAfter(hints: string, limited: boolean): number | undefined {
  const ms = /(?:after-?ms,|(?:again|retry) in (?=[\d.]{1,9}ms))([\d.]+)/i.exec(hints)?.[1];
  const value =
    /retry.after,(.+)/i.exec(hints)?.[1] ??
    /(?:retryDelay\W+|(?:again|retry) (?:in|after) )([\d.]+) ?s/i.exec(hints)?.[1] ??
    (limited ? /limit-reset,(.+)/i.exec(hints)?.[1] : undefined);
  const seconds = Number(value);
  const time = value?.includes(':') ? Date.parse(value) : seconds * 1000;
  const wait = ms ? Number(ms) : seconds < EPOCH_SECONDS ? time : Math.max(0, time - Date.now());
  return wait >= 0 ? Math.round(wait) : undefined;
}
