/** Gives the first match of any of the patterns from a place on, and which pattern it is. */
export type Search = (from: number) => { index: number; match: RegExpExecArray } | undefined;

/** `patterns` are global. A match is kept until it is passed, so that no pattern searches the same text twice. */
export function createSearch(text: string, patterns: RegExp[]): Search {
  const matches: (RegExpExecArray | null | undefined)[] = [];
  return (from) => {
    let first: ReturnType<Search>;
    patterns.forEach((pattern, index) => {
      let match = matches[index];
      if (match === undefined || (match && match.index < from)) {
        pattern.lastIndex = from;
        match = matches[index] = pattern.exec(text);
      }
      if (match && (!first || match.index < first.match.index)) first = { index, match };
    });
    return first;
  };
}
