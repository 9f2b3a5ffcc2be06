import { signal } from '@preact/signals';
import type { FinishedCall } from 'toolward';

export const COLORS = ['blue', 'green', 'amber', 'violet'] as const;

export interface Chart {
  title: string;
  color: (typeof COLORS)[number];
  bars: Record<string, number>;
}

export interface Note {
  id: number;
  text: string;
}

/** What the tools have made. */
export const board = {
  chart: signal<Chart | undefined>(),
  cards: signal<string[]>(['The agent’s tools draw and pin things here.']),
  /** The notes on the Worker, as far as results have told of them. */
  notes: signal<Note[]>([]),
};

/** Keeps the board's notes in step with what the Worker's tools answered. */
export function followNotes(calls: FinishedCall[]): void {
  for (const call of calls) {
    if (!call.ok) continue;
    if (call.name === 'add_note') board.notes.value = [...board.notes.value, call.result as Note];
    if (call.name === 'delete_notes') board.notes.value = [];
  }
}
