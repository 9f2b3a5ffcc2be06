/** More seconds than this are a point in time. */
const EPOCH_SECONDS = 1e9;

/** How long the server asked to wait, going by `name=value` lines and messages. Negative or NaN if it did not. */
export function retryAfter(hints: string, limited: boolean): number {
  const ms = /(?:after-?ms|retryAfter)=([\d.]+)/i.exec(hints)?.[1];
  const value =
    // The header, Google's field or a sentence, then a number or else the rest of the line, which may be a date.
    /(?:retry-after=|retryDelay\W+|try again in (?=[\d.]+ ?s))([\d.]+(?![\d-])|.+)/i.exec(hints)?.[1] ??
    // A limit's reset time comes with every response, so it counts only when the limit was hit.
    (limited ? /limit-reset=(.+)/i.exec(hints)?.[1] : undefined);
  const seconds = Number(value);
  const time = value?.includes(':') ? Date.parse(value) : seconds * 1000;
  return Math.round(ms ? Number(ms) : seconds < EPOCH_SECONDS ? time : Math.max(0, time - Date.now()));
}
