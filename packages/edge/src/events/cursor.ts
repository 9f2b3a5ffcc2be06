import type { FeedMessage } from './log.ts';

/** An event in a log. Numbers count from 1, and skip those of events that were lost. */
export type Entry = { seq: number; json: string };

/** Where a log stands. A log that starts again from nothing has a new `epoch`, so old cursors are told apart. */
export type Head = { epoch: string; seq: number };

export function newEpoch(): string {
  return crypto.randomUUID().slice(0, 8);
}

export function toCursor({ epoch, seq }: Head): string {
  return `${epoch}.${seq}`;
}

/** What a reader at `after` has yet to be told: the later ones of `entries`, with a gap wherever some are missing. */
export function catchUp(after: string | undefined, head: Head, entries: readonly Entry[]): FeedMessage[] {
  const [, epoch, seq] = /^(\w+)\.(\d+)$/.exec(after ?? '') ?? [];
  const known = epoch === head.epoch && Number(seq) <= head.seq;
  const messages: FeedMessage[] = known || after === undefined ? [] : [{ type: 'gap', missed: null }];
  let last = known ? Number(seq) : (entries[0]?.seq ?? head.seq + 1) - 1;
  for (const { seq, json } of entries) {
    if (seq <= last) continue;
    if (seq > last + 1) messages.push({ type: 'gap', missed: seq - last - 1 });
    messages.push({ type: 'event', cursor: toCursor({ epoch: head.epoch, seq }), event: JSON.parse(json) });
    last = seq;
  }
  if (last < head.seq) messages.push({ type: 'gap', missed: head.seq - last });
  return messages;
}
