/** The path one step below `path`. */
export function childPath(path: string, key: string | number): string {
  return typeof key === 'string' && /^[a-z_]\w*$/i.test(key) ? `${path}.${key}` : `${path}[${JSON.stringify(key)}]`;
}

/** Writes keys and indexes as a path: `$.items[0].name`, or `$["odd key"]`. */
export function buildPath(parts: readonly (string | number)[]): string {
  return parts.reduce<string>(childPath, '$');
}

const STEP = /\.(\w+)|\[(\d+|"(?:\\.|[^"\\])*")]/g;

/** The inverse of `buildPath`. */
export function splitPath(path: string): (string | number)[] {
  return Array.from(path.matchAll(STEP), ([, name, json]) => name ?? JSON.parse(json as string));
}

/** `path` and every path above it, nearest first. */
export function lineage(path: string): string[] {
  return [path, ...Array.from(path.matchAll(STEP), (step) => path.slice(0, step.index)).reverse()];
}
