export const REDACTED = '[redacted]';

/** The end of a name whose value is a secret. Tokens that turn pages are not. */
export const SECRET_NAME =
  /pass(?:w(?:or)?d|phrase)|(?<![a-z])(?:pass|pwd|sig|auth)|secret|(?<!page.?|next.?)token|credentials?|signature|authorization|cookie|(?:api|access|secret|private|account|signing|subscription)[-_ ]?key|[?&]key/;

/**
 * Each pattern's first group stays, and the rest of its match goes. All take linear time: a pattern starts at a literal
 * or at the start of a word, and what it scans is either bounded or consumed.
 */
const SECRETS = [
  /()-----BEGIN[A-Z ]{0,20}PRIVATE KEY[\s\S]*?(?:-----END[A-Z ]*-----|$)/g,
  // Credentials in a URL, where a password may hold an @ or a slash.
  /(:\/\/)(?:[^\s/?"]+|[^\s/:]*:(?!\d+\b)[^\s@]{1,99})(?=@)/g,
  /(cookie\W{1,9})[\w.-]+=[^\n"'\\]*/gi,
  /(\bBasic |\s-u )(?=\w+[\d=:A-Z])[\w+/=:]{8,}/g,
  // A vendor's prefix, and something random soon after it.
  /()(?<![\w-])(?:(?:[spr]k|gsk|whsec|gh[pousr]|github_pat|glpat|xox\w|xai|hf|npm|shpat)[-_][\w-]{0,24}?|(?:api|key|token|secret)-)(?:[a-z]{20}|(?=[a-z]{0,19}\d)[a-z\d]{9})[\w-]*/gi,
  /()\b(?:A[KS]IA[A-Z\d]{16}|(?:AIza|eyJ|ya29\.|SG\.)[\w.-]{16,}[\w-])/g,
  /(hooks\.slack\.com\/|\/api\/webhooks\/\d+\/|\/bot\d+:)[\w/-]+/g,
];

const STACK_FRAME =
  /(?:^|\r?\n|\\n)[ \t]*(?:at .{0,300}?(?:\D:\d+:\d+\)?|(?::\d+|>|native|index \d+)\))|[^\s@]{0,99}@\S{1,300}:\d+:\d+|File ".{1,300}", line \d.*)(?=$|\r?\n|\\n|"| \{)/g;
/** Plain words after `Bearer` are prose. A header value that a runtime echoes may hold a line break. */
const BEARER =
  /\b[Bb]earer (?=[\w-]{20}|[\w-]*(?:[\d_-]|[a-z][A-Z]|\.\w))[^\s"'\\,]+(?:[\r\n]+[^\s"']+(?=["']| is ))?/g;
const ADDRESS =
  /(?<![\w.-])(?:https?:\/\/)?(?:(localhost(?=[:/])|127(?:\.\d+){3}|\[?::1\]?(?=:))|(?:10\.\d+|192\.168|169\.254|172\.(?:1[6-9]|2\d|3[01]))\.\d+\.\d+|[\w.-]+\.(?:internal|cluster\.local|(?:local|svc|corp|lan)(?=[:/]\w)))(?!\.?\w)(?::\d+)?(?:\/[^\s"')\\]*)?/g;

let assignment: RegExp | undefined;

/** Takes keys, tokens, credentials, stack frames and internal addresses out of `text`, and leaves ordinary words. */
export function redactText(text: string): string {
  // A secret's name, then `=`, `:` or a flag's space, then a value that is quoted or does not read as prose.
  assignment ??= new RegExp(
    String.raw`((?:${SECRET_NAME.source})(?: provided)?(?:\\*["']? ?(?:=>?|:(?! [a-z]+ [a-z]))[ \t]*|(?<=--[\w-]{1,40}) (?!-|is |must )))(?:(\\*["'])(?:.*?(?<!\\)(\2)|.*)|(?!bearer \[|(?:null|undefined|true|false|required|missing|invalid|expired)\b)\w[^\s"'&;]*(?<![,.)}\\]))`,
    'gi',
  );
  return SECRETS.reduce(
    (rest, pattern) => rest.replace(pattern, `$1${REDACTED}`),
    text.replace(STACK_FRAME, '').replace(BEARER, `bearer ${REDACTED}`),
  )
    .replace(assignment, `$1$2${REDACTED}$3`)
    .replace(ADDRESS, (_, local) => (local ? '[localhost]' : '[internal]'));
}
