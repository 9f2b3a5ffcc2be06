/** The cases in a `.jsonl` file that was imported with `?raw`. */
export const parseLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
