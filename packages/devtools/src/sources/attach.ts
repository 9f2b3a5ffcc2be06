import { isFields } from '../model/values.ts';
import type { Session } from '../session.ts';
import type { DevtoolsSource } from '../types.ts';
import { attachFeed } from './feed.ts';
import { attachToolbox } from './toolbox.ts';

/** Starts feeding `session` from `source`, and returns what stops it. */
export function attach(source: DevtoolsSource | undefined, session: Session): () => void {
  if (source === undefined) return () => {};
  if (typeof source === 'object' && source !== null && !(source instanceof Blob)) {
    if ('subscribe' in source) return attachToolbox(source, session);
    if ('url' in source) return attachFeed(source, session);
  }
  if (typeof source !== 'string' && !(source instanceof Blob) && !(isFields(source) && 'events' in source)) {
    throw new TypeError('mountDevtools: the source must be a toolbox, { url, token }, a trace, or undefined.');
  }
  if (typeof source === 'string' && /^(https?:|\/)/.test(source)) {
    throw new TypeError('mountDevtools: a string is the text of a trace. For a feed, pass { url }.');
  }
  session.hasLive = false;
  void session.openTrace(source);
  return () => {};
}
