import { DurableObject } from 'cloudflare:workers';

const MAX_NOTES = 200;

export interface Note {
  id: number;
  text: string;
  tags: string[];
}

/** What the example's tools keep for one caller: notes, and the switch of the unreliable service. */
export class Desk extends DurableObject {
  notes(): Note[] {
    return this.ctx.storage.kv.get<Note[]>('notes') ?? [];
  }

  /** Gives `undefined` when the desk is full. */
  add(text: string, tags: string[]): Note | undefined {
    const notes = this.notes();
    if (notes.length >= MAX_NOTES) return undefined;
    const note = { id: (notes.at(-1)?.id ?? 0) + 1, text, tags };
    this.ctx.storage.kv.put('notes', [...notes, note]);
    return note;
  }

  clear(): number {
    const { length } = this.notes();
    this.ctx.storage.kv.put('notes', []);
    return length;
  }

  setFailures(count: number): void {
    this.ctx.storage.kv.put('failures', count);
  }

  /** Whether this request is one of those that should fail. */
  takeFailure(): boolean {
    const left = this.ctx.storage.kv.get<number>('failures') ?? 0;
    if (left > 0) this.setFailures(left - 1);
    return left > 0;
  }
}
