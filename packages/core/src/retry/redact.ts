/**
 * Patterns, and what replaces their matches, in order. All take linear time: a pattern starts at a literal
 * or at the start of a word, and what it scans is either bounded or consumed.
 */
const RULES: [RegExp, string?][] = [
  // Stack frames, also inside a JSON string.
  [/(^|\n|\\n)[ \t]*((at .{0,300}|[^\s@]{0,300}@\S{0,300})\D:\d+:\d+\)?|at .{0,300}(:\d+|>)\))(?=$|[\r\n"]|\\n)/g, ''],
  [/()-----BEGIN[A-Z ]{0,20}PRIVATE KEY.*?(-----END[A-Z ]*-----|$)/gs],
  // Plain words after `Bearer` are prose. A header that a runtime echoes may hold a line break.
  [/[Bb]earer (?=\w{20}|\w*([\d_-]|[a-z][A-Z]|\.\w))[^\s"']+(\n[^\s"']+(?=["']| is ))?/g, 'bearer [redacted]'],
  // Credentials in a URL, where a password may hold an @ or a slash.
  [/(:\/\/)([^\s/?"]+|\w*:(?!\d+\b)[^\s@]{0,300})(?=@)/g],
  [/(cookie\W{1,9})[\w.-]{0,300}=[^\n"']*/gi],
  [/(authorization\W{2,9}(bearer|basic|token) |basic (?=\w{9,}=)| -u (?=\w+:))[^\s"']+/gi],
  // A vendor's prefix, and something random soon after it.
  [
    /()(?<![\w-])(([spr]k|gsk|whsec|gh[pousr]|github_pat|glpat|xox\w|hf|npm)[-_][\w-]{0,20}?|(api|key|token|secret)-)([a-z]{20}|(?=[a-z]{0,20}\d)[a-z\d]{9})[\w-]*/gi,
  ],
  [/()\b(A[KS]IA|AIza|eyJ|ya29\.|SG\.|(?<=hooks\.slack\.com\/))[\w./-]{15,}[\w-]/g],
  // A secret's name, then `=`, `:` or a flag's space, then a value that is quoted or does not read as prose.
  [
    /((?:pass(?:word|wd|phrase)|(?<![a-z])(?:pass|pwd|sig)|secret|(?<!page.?)token|credentials?|signature|authorization|(?:(?:api|access|secret|private|account).?|[?&])key)(?:\\*["']? ?(?:=|:(?! [a-z]+ [a-z])) *|(?<=--[\w-]{1,20}) (?!is |must )))(?:(\\*["'])(?:.*?(?<!\\)(\2)|.*)|(?!\w+ \[r|null|undefined|required|invalid|expired)[^\s"'&;[{-][^\s"'&;]+(?<![,.)}]))/gi,
    '$1$2[redacted]$3',
  ],
  [/(https?:\/\/)?\b(localhost(?=[:/])|127\.0\.0\.1)[^\s"')]*/g, '[localhost]'],
  [
    /(?<![\w.-])((10\.\d+|192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))\.\d+\.\d+|[\w.-]+\.(internal|cluster\.local))(?!\.?\w)[^\s"')]*/g,
    '[internal]',
  ],
];

/** Takes keys, tokens, credentials, stack frames and internal addresses out of `text`, and leaves ordinary words. */
export function redactText(text: string): string {
  // Unless a rule says otherwise, its first group stays and the rest of its match goes.
  for (const [pattern, replacement = '$1[redacted]'] of RULES) text = text.replace(pattern, replacement);
  return text;
}
