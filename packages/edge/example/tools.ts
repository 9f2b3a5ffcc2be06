import { defineTool, type Execution, ToolFailure } from 'toolward';
import type { EdgeContext } from 'toolward/edge';
import type { Env } from './env.ts';

type OnWorker = Execution<EdgeContext<Env>>;

/** Each caller has a desk of its own. */
function deskOf({ context }: OnWorker): ReturnType<Env['DESKS']['getByName']> {
  return context.env.DESKS.getByName(context.callerId);
}

const addNote = defineTool({
  name: 'add_note',
  description: 'Save a note on the server',
  input: {
    type: 'object',
    properties: {
      text: { type: 'string', minLength: 1, maxLength: 2000 },
      tags: { type: 'array', items: { type: 'string', maxLength: 40 }, maxItems: 10 },
    },
    required: ['text'],
    additionalProperties: false,
  },
  async execute({ text, tags = [] }, execution: OnWorker) {
    const note = await deskOf(execution).add(text, tags);
    if (!note)
      throw new ToolFailure('There is no room for another note.', { suggestion: 'Offer to delete the notes.' });
    return note;
  },
});

const listNotes = defineTool({
  name: 'list_notes',
  description: 'List the saved notes, or those with a tag',
  input: { type: 'object', properties: { tag: { type: 'string' } }, additionalProperties: false },
  idempotent: true,
  async execute({ tag }, execution: OnWorker) {
    const notes = await deskOf(execution).notes();
    return { notes: notes.filter(({ tags }) => tag === undefined || tags.includes(tag)) };
  },
});

const deleteNotes = defineTool({
  name: 'delete_notes',
  description: 'Delete all saved notes. An operator must approve it',
  input: { type: 'object', properties: {}, additionalProperties: false },
  policy: () => ({ allow: false, reason: 'Deleted notes cannot be brought back.', escalate: true }),
  execute: async (_, execution: OnWorker) => ({ deleted: await deskOf(execution).clear() }),
});

const countNotes = defineTool({
  name: 'count_notes',
  description: 'Count the saved notes. A demonstration: its result misses its schema on purpose',
  input: { type: 'object', properties: {}, additionalProperties: false },
  output: { type: 'object', properties: { count: { type: 'integer' } }, required: ['count'] },
  idempotent: true,
  execute: async (_, execution: OnWorker) => ({ count: `${(await deskOf(execution).notes()).length} notes` }),
});

const unreliableClock = defineTool({
  name: 'unreliable_clock',
  description: "Tell the server's time. A demonstration: it fails on purpose after break_clock",
  input: { type: 'object', properties: {}, additionalProperties: false },
  idempotent: true,
  retry: { maxRetries: 2, initialDelayMs: 200, jitter: 'equal' },
  breaker: { failureThreshold: 3, resetTimeoutMs: 5000 },
  async execute(_, execution: OnWorker) {
    if (await deskOf(execution).takeFailure()) throw Object.assign(new Error('Simulated outage'), { status: 503 });
    return { time: new Date().toISOString() };
  },
});

const breakClock = defineTool({
  name: 'break_clock',
  description: 'Make the next attempts at unreliable_clock fail. 0 mends it',
  input: {
    type: 'object',
    properties: { failures: { type: 'integer', minimum: 0, maximum: 100 } },
    required: ['failures'],
    additionalProperties: false,
  },
  idempotent: true,
  async execute({ failures }, execution: OnWorker) {
    await deskOf(execution).setFailures(failures);
    return { failures };
  },
});

export const tools = [addNote, listNotes, deleteNotes, countNotes, unreliableClock, breakClock];
