// Grades calls against the leaderboard's answer key, in which every argument lists its accepted values.

export interface Call {
  name: string;
  args: unknown;
}

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** The leaderboard ignores case, spaces, the kind of quote and some punctuation. */
function normalise(text: string): string {
  return text
    .toLowerCase()
    .replace(/'/g, '"')
    .replace(/[-_ .,/*^]/g, '');
}

function fits(given: unknown, key: unknown): boolean {
  if (typeof given === 'string' && typeof key === 'string') return normalise(given) === normalise(key);
  if (!isFields(given) || !isFields(key)) return given === key;
  if (Array.isArray(key)) {
    return Array.isArray(given) && given.length === key.length && key.every((item, index) => fits(given[index], item));
  }
  return Object.keys({ ...given, ...key }).every((name) => {
    const accepted = name in key ? [key[name]].flat() : [];
    // An empty string among the accepted values means that the argument may be left out.
    return name in given ? accepted.some((value) => fits(given[name], value)) : accepted.includes('');
  });
}

/** Whether the calls pair off with the key's, in any order. The key numbers the calls of one function. */
export function isRight([call, ...others]: Call[], key: [name: string, args: unknown][]): boolean {
  if (!call) return key.length === 0;
  return key.some(
    ([name, args], index) =>
      [name, name.replace(/[ _]?\d+$/, '')].includes(call.name) &&
      fits(call.args, args) &&
      isRight(others, key.toSpliced(index, 1)),
  );
}
