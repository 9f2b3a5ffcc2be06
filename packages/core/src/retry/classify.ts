import { gather, headerLines, lines, orUndefined } from './evidence.ts';
import { retryAfter } from './retry-after.ts';
import type { ErrorCategory, ErrorClassification, ErrorClassifier } from './types.ts';

type Kind = [category: ErrorCategory, code: string, safeToRepeat?: true];

const REFUSED: Kind = ['non-retriable', 'CLIENT_ERROR'];
const LIMITED: Kind = ['rate-limited', 'RATE_LIMITED'];
const BROKEN: Kind = ['retriable', 'SERVER_ERROR'];
const DROPPED: Kind = ['retriable', 'NETWORK_ERROR'];
const TIMED_OUT: Kind = ['timeout', 'TIMEOUT'];

const RATE_LIMIT =
  /rate.?limit(ed|.?e[rx]| reached|$)|secondary rate|too.?many.?requests|throttl|slowdown|(throughput|requestlimit)exceeded|resource_exhausted/im;
/** Limits that no short wait lifts. */
const HARD_LIMIT = /insufficient_quota|perday|too large|larger than/i;
/** What a message quotes or links to, and complaints about code: a `timeout` in those is only a name. */
const NOT_A_SYMPTOM = /(?<!\w)(["'`]).{0,99}?\1|\/\S*|^.*( is not |undefined|must be|invalid time).*/gim;

/** For errors without an HTTP status. The first match wins, so exact signs come before loose words. */
const RULES: [RegExp, Kind][] = [
  [/connect.?(timeout|ETIMEDOUT)/i, ['timeout', 'TIMEOUT', true]],
  [/^sql(40001|40P01|53300)/im, ['retriable', 'SERVER_ERROR', true]],
  [/^sql(08|53|55P|57P)/im, BROKEN],
  [/TimeoutError|TIMEDOUT|_TIMEOUT$|DEADLINE_|^sql57014/m, TIMED_OUT],
  [/Abort(Error|_ERR)|CANCELL?ED|CanceledError/, ['non-retriable', 'ABORTED']],
  // SQL states, JSON-RPC and gRPC codes that blame the request, then TLS and redirects, which fail the same way again.
  [/^sql\d|^-32(60[0-2]|700)|^([35-79]|1[126]) [A-Z_]+:|certificate|CERT_|_SSL_|redirect/m, REFUSED],
  [RATE_LIMIT, LIMITED],
  [/ECONNRESET|EPIPE|UND_ERR_SOCKET/, DROPPED],
  [/ENOTFOUND|EAI_AGAIN|dns (error|lookup)/i, ['retriable', 'DNS_ERROR', true]],
  [/conn(ection)?.?refused|(HOST|NET)UNREACH|unable to connect/i, ['retriable', 'NETWORK_ERROR', true]],
  [/\btime(d )?out\b/i, TIMED_OUT],
  [
    /(network|connection|socket).{0,12}(error|fail|lost|closed|reset|terminated|hang up|offline)|ECONN|network response|from connection|sending request|premature close|^(failed to fetch|(fetch|load) failed|terminated)($| \()|appears to be offline/im,
    DROPPED,
  ],
  [/(service|temporarily) unavailable|bad gateway|overloaded|deadlock|_BUSY|^1[034] [A-Z]+:/im, BROKEN],
];

/** Says what kind of failure a thrown value is. It never throws, and passes over a `custom` classifier that does. */
export function classifyError(error: unknown, custom?: ErrorClassifier): ErrorClassification {
  const chosen = orUndefined(() => custom?.(error));
  if (chosen?.category) return chosen;

  const evidence = gather(error);
  const messages = evidence('message').filter((message) => message && typeof message === 'string') as string[];
  const said = lines(messages);
  const headers = headerLines(evidence);
  const classes = evidence('constructor').map((type) => orUndefined(() => (type as { name: unknown }).name));
  const sqlState = evidence('severity').length ? `sql${lines(evidence('code'))}` : '';
  const labels = lines([...evidence('name', 'code', 'type'), ...classes, sqlState]);
  const symptoms = `${labels}\n${said.replace(NOT_A_SYMPTOM, '')}`;
  const statusCode = [
    ...evidence('status', 'statusCode', 'httpStatusCode', 'code'),
    /\b(?:http|status)(?: code| error)?\W{1,2}(\d+)/i.exec(said)?.[1],
  ]
    .map((status) => Number(lines([status])))
    .find((status) => status >= 400 && status < 600);

  function kindOf(): Kind {
    if (evidence('overloaded').includes(true) || /should-retry,false/i.test(headers)) {
      return statusCode && statusCode < 500 ? REFUSED : ['non-retriable', 'SERVER_ERROR'];
    }
    if (!statusCode) {
      const fallback: Kind = evidence('retryable', 'isRetryable').includes(true) ? BROKEN : ['unknown', 'UNKNOWN'];
      return RULES.find(([pattern]) => pattern.test(symptoms))?.[1] ?? fallback;
    }
    // Some services give a rate limit another status. A 403 may say so in its message alone.
    if (statusCode === 429 || RATE_LIMIT.test(statusCode === 403 ? symptoms : labels)) return LIMITED;
    if (statusCode === 408) return TIMED_OUT;
    return (statusCode >= 500 && statusCode !== 501) || /should-retry,true/i.test(headers) ? BROKEN : REFUSED;
  }

  const kind = kindOf();
  const [category, code, safeToRepeat] = kind === LIMITED && HARD_LIMIT.test(labels + said) ? REFUSED : kind;
  const fields = `afterms,${lines(evidence('retryAfterMs', 'retryAfter'))}\nretry-after,${lines(evidence('retry_after'))}`;
  const retryAfterMs = retryAfter(`${headers}\n${fields}\n${said}`, kind === LIMITED);
  return {
    category,
    code,
    message: messages[0] ?? (statusCode ? `HTTP ${statusCode}` : 'An unexpected error occurred'),
    ...(statusCode && { statusCode }),
    ...(retryAfterMs !== undefined && { retryAfterMs }),
    ...(safeToRepeat && { safeToRepeat }),
  };
}
