import { bySpelling, fold, sole } from './spelling.ts';

/** Several times what any provider allows. It bounds the work on a name that is really a runaway reply. */
const MAX_SENT_LENGTH = 512;

const TOKENS = /<\|(?:channel|constrain)\|> ?\w*(?: json)?|<[^<>]*>|<\/\w*$|\[[A-Z_]+\]|\(\)|["'`>]/g;
// Only namespaces that chat templates add. Any other, as in `staging.deploy`, may mean another tool.
const NAMESPACES = /^(?:(?:assistant|to|call|functions?|tools?|default_api|mcp)[\s.:/=]+|functions_+)+/i;
const CALL_INDEX = /:\d+$/;

/** The shortest piece that `text` repeats. */
function repeatedPiece(text: string): string {
  return text.slice(0, (text + text).indexOf(text, 1));
}

/**
 * Finds the registered name that a model meant. An exact name wins, and after it the one that is left
 * without debris, case and separators. There is no edit distance: `unpublish` is not `publish`.
 */
export function createNameResolver(names: readonly string[]): (sent: string) => string | undefined {
  const exact = new Set(names);
  const spellings = bySpelling(names);
  const withoutServer = bySpelling(names, (name) => fold(name.replace(/^.+__/, '')));
  const lookUp = (name: string): string[] | undefined => (exact.has(name) ? [name] : spellings.get(fold(name)));

  return (sent) => {
    if (exact.has(sent)) return sent;
    if (sent.length > MAX_SENT_LENGTH) return undefined;
    const clean = sent.replace(TOKENS, '').trim().replace(CALL_INDEX, '');
    const bare = clean.replace(NAMESPACES, '');
    const found = lookUp(clean) ?? lookUp(bare) ?? withoutServer.get(fold(bare));
    if (found) return sole(found);
    // A stream that sends the name with every chunk leaves it repeated.
    const piece = repeatedPiece(bare);
    return piece === bare ? undefined : sole(names.filter((name) => !bare.replaceAll(name, '')));
  };
}
