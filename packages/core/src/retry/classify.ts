import { gather, orUndefined } from './evidence.ts';
import { retryAfter } from './retry-after.ts';
import type { ErrorCategory, ErrorClassification, ErrorClassifier } from './types.ts';

type Kind = [category: ErrorCategory, code: string, safeToRepeat?: true];

const REFUSED: Kind = ['non-retriable', 'CLIENT_ERROR'];
const LIMITED: Kind = ['rate-limited', 'RATE_LIMITED'];
const BROKEN: Kind = ['retriable', 'SERVER_ERROR'];
const DROPPED: Kind = ['retriable', 'NETWORK_ERROR'];
const TIMED_OUT: Kind = ['timeout', 'TIMEOUT'];

const STATUS = /(?:code,|(?:status(?: code)?|http)\W\W?)([45]\d\d)\b/i;
const RATE_LIMIT =
  /rate.?limit(ed|.?e(rr|xc)| reached)|secondary rate|too.?many.?requests|throttl(ed|ing)|slowdown|(throughput|requestlimit)exceeded|resource_exhausted/i;
/** Limits that no short wait lifts. */
const HARD_LIMIT = /insufficient_quota|perday|too large|larger than/i;
/** What a message quotes or links to, and complaints about code: a `timeout` in those is only a name. */
const NOT_A_SYMPTOM = /\B["'].{0,99}?["']|\/\S*|^.*( is not |undefined|must be|invalid time).*/gim;

/** For errors without an HTTP status. The first match wins, so exact signs come before loose words. */
const RULES: [RegExp, Kind][] = [
  [/connect.?(timeout|etimedout)/i, ['timeout', 'TIMEOUT', true]],
  [/TimeoutError|ETIMEDOUT|DEADLINE_|code,57014/, TIMED_OUT],
  [/AbortError|_CANCELED|1 CANCELLED/, ['non-retriable', 'ABORTED']],
  // Postgres and gRPC codes for a passing fault.
  [/code,(08|40|53|55|57)\w{3}$|^1[034] [A-Z]+:/m, BROKEN],
  // Their other codes and those of JSON-RPC blame the request. TLS and redirects would fail the same way again.
  [
    /severity,(ERROR|FATAL)|code,-32(60[0-2]|700)|^([35-79]|1[126]) [A-Z_]+:|certificate|CERT_|_SSL_|redirect/m,
    REFUSED,
  ],
  [RATE_LIMIT, LIMITED],
  [/ECONNRESET|EPIPE|ERR_SOCKET$/m, DROPPED],
  [/ENOTFOUND|EAI_AGAIN|dns error/, ['retriable', 'DNS_ERROR', true]],
  [/conn(ection)?.?refused|(host|net)unreach/i, ['retriable', 'NETWORK_ERROR', true]],
  [/time(d )?out\b/i, TIMED_OUT],
  [
    /(network|connection|socket).{0,15}(error|fail|lost|closed|reset|terminated|hang up|offline)|network response|from connection|sending request|^(failed to fetch|(fetch|load) failed|terminated)($| \()/im,
    DROPPED,
  ],
  [/service unavailable|overloaded_|deadlock|retryable,true/i, BROKEN],
];

function kindOf(status: number, facts: string, said: string): Kind {
  const symptoms = facts + said.replace(NOT_A_SYMPTOM, '');
  if (/overloaded,true|should-retry,false/i.test(facts))
    return status < 500 ? REFUSED : ['non-retriable', 'SERVER_ERROR'];
  if (!status) return RULES.find(([pattern]) => pattern.test(symptoms))?.[1] ?? ['unknown', 'UNKNOWN'];
  // Some services give a rate limit another status. A 403 may say so in its message alone.
  if (status === 429 || RATE_LIMIT.test(status === 403 ? symptoms : facts)) return LIMITED;
  if (status === 408) return TIMED_OUT;
  return (status < 500 || status === 501) && !/should-retry,true/i.test(facts) ? REFUSED : BROKEN;
}

/** Says what kind of failure a thrown value is. It never throws, and passes over a `custom` classifier that does. */
export function classifyError(error: unknown, custom?: ErrorClassifier): ErrorClassification {
  const chosen = orUndefined(() => custom?.(error));
  if (chosen) return chosen;
  const [messages, facts] = gather(error);
  const said = messages.join('\n');
  const all = facts + said;
  const statusCode = Number(STATUS.exec(all)?.[1]);
  const kind = kindOf(statusCode, facts, said);
  const [category, code, safeToRepeat] = kind === LIMITED && HARD_LIMIT.test(all) ? REFUSED : kind;
  const retryAfterMs = retryAfter(all, kind === LIMITED);
  return {
    category,
    code,
    message: messages[0] ?? (statusCode ? `HTTP ${statusCode}` : 'An unexpected error occurred'),
    ...(statusCode && { statusCode }),
    ...(retryAfterMs >= 0 && { retryAfterMs }),
    ...(safeToRepeat && { safeToRepeat }),
  };
}
