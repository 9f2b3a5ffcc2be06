/** Past this many comparisons, everything between the common start and the common end counts as changed. */
const MAX_WORK = 1_000_000;

/** For each item of `items`, whether it is missing from the longest subsequence that it shares with `other`. */
export function changedIn(items: readonly string[], other: readonly string[]): boolean[] {
  const shortest = Math.min(items.length, other.length);
  let head = 0;
  let tail = 0;
  while (head < shortest && items[head] === other[head]) head++;
  while (head + tail < shortest && items.at(-1 - tail) === other.at(-1 - tail)) tail++;

  const changed = items.map((_, index) => index >= head && index < items.length - tail);
  const rows = items.length - head - tail;
  const columns = other.length - head - tail;
  if (rows * columns > MAX_WORK) return changed;

  const lengths = new Uint16Array((rows + 1) * (columns + 1));
  const shared = (row: number, column: number): number => lengths[row * (columns + 1) + column] ?? 0;
  const same = (row: number, column: number): boolean => items[head + row] === other[head + column];
  for (let row = rows - 1; row >= 0; row--) {
    for (let column = columns - 1; column >= 0; column--) {
      lengths[row * (columns + 1) + column] = same(row, column)
        ? shared(row + 1, column + 1) + 1
        : Math.max(shared(row + 1, column), shared(row, column + 1));
    }
  }
  for (let row = 0, column = 0; row < rows && column < columns; ) {
    if (same(row, column)) {
      changed[head + row++] = false;
      column++;
    } else if (shared(row + 1, column) >= shared(row, column + 1)) row++;
    else column++;
  }
  return changed;
}

/** `raw` in pieces, with those marked that did not make it into `repaired`. Spacing counts for nothing. */
export function markChanges(raw: string, repaired: string): { text: string; changed: boolean }[] {
  const token = /[\p{L}\p{N}_]+|\S/gu;
  const tokens = [...raw.matchAll(token)];
  const changed = changedIn(
    tokens.map(([text]) => text),
    repaired.match(token) ?? [],
  );
  const pieces: { text: string; changed: boolean }[] = [];
  let done = 0;
  tokens.forEach(({ 0: text, index }, at) => {
    if (!changed[at]) return;
    const previous = changed[at - 1] && pieces.at(-1);
    if (previous) previous.text += raw.slice(done, index) + text;
    else pieces.push({ text: raw.slice(done, index), changed: false }, { text, changed: true });
    done = index + text.length;
  });
  return [...pieces, { text: raw.slice(done), changed: false }];
}
