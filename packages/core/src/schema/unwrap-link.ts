// Neither part can run past an opening bracket, so a search never goes over the same text twice.
const LINK = /\[([^[\]\n]+)]\((?:https?:\/\/)?((?:[^[\]()\n]|\([^[\]()\n]*\))+)\)/g;

/** Undoes Markdown auto-links, as in `/tmp/[notes.md](http://notes.md)`. A link whose text is not its target stays. */
export function unwrapLink(text: string): string {
  return text.replace(LINK, (link, label: string, target: string) =>
    target === label || target === `${label}/` || target === label.replaceAll(' ', '%20') ? label : link,
  );
}
