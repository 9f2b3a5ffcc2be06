import { createMemoryStore, createToolbox, defineTool, type Tool, type Toolbox } from 'toolward';
import { type ChatMessage, type ChatTool, openai, withTextCalls } from 'toolward/formats';
import { board, COLORS } from './board.ts';
import { sleep } from './sleep.ts';

export type ChatToolbox = Toolbox<Tool, ChatTool[], ChatMessage>;

const NO_INPUT = { type: 'object', properties: {}, additionalProperties: false } as const;
const MAX_CARDS = 20;

/** The simulated service behind `count_visitors`. It fails this many more requests. */
export const outage = { failures: 0 };

const drawChart = defineTool({
  name: 'draw_chart',
  description: 'Draw a bar chart on the board, in place of the current one',
  input: {
    type: 'object',
    properties: {
      title: { type: 'string', maxLength: 60 },
      color: { enum: COLORS },
      bars: {
        description: 'The value of each bar, by its label',
        type: 'object',
        additionalProperties: { type: 'number', minimum: 0 },
        minProperties: 1,
        maxProperties: 12,
      },
    },
    required: ['title', 'bars'],
    additionalProperties: false,
  },
  idempotent: true,
  execute({ title, color = 'blue', bars }) {
    board.chart.value = { title, color, bars };
    return { drawn: Object.keys(bars).length };
  },
});

const pinCard = defineTool({
  name: 'pin_card',
  description: 'Pin a card with a short text on the board',
  input: {
    type: 'object',
    properties: { text: { type: 'string', minLength: 1, maxLength: 200 } },
    required: ['text'],
    additionalProperties: false,
  },
  execute({ text }) {
    board.cards.value = [...board.cards.value, text].slice(-MAX_CARDS);
    return { cards: board.cards.value.length };
  },
});

const clearBoard = defineTool({
  name: 'clear_board',
  description: 'Remove the chart and all cards from the board. A person must approve it',
  input: NO_INPUT,
  policy: () => ({ allow: false, reason: 'Clearing the board cannot be undone.', escalate: true }),
  execute() {
    const removed = board.cards.value.length + (board.chart.value ? 1 : 0);
    board.chart.value = undefined;
    board.cards.value = [];
    return { removed };
  },
});

const measureBoard = defineTool({
  name: 'measure_board',
  description: 'Measure the board in pixels. A demonstration: its result misses its schema on purpose',
  input: NO_INPUT,
  output: {
    type: 'object',
    properties: { width: { type: 'number' }, height: { type: 'number' } },
    required: ['width', 'height'],
  },
  idempotent: true,
  execute() {
    // The planted bug: a computed style is a string such as "640px".
    const { width, height } = getComputedStyle(document.querySelector('.board') ?? document.body);
    return { width, height };
  },
});

const countVisitors = defineTool({
  name: 'count_visitors',
  description: "Get this week's visitors for each day, from a simulated service",
  input: NO_INPUT,
  idempotent: true,
  retry: { maxRetries: 2, initialDelayMs: 250, jitter: 'equal' },
  breaker: { failureThreshold: 3, resetTimeoutMs: 4000 },
  async execute(_, { signal }) {
    await sleep(120, signal);
    if (outage.failures-- > 0) throw Object.assign(new Error('Simulated outage'), { status: 503 });
    return { Mon: 320, Tue: 410, Wed: 380, Thu: 520, Fri: 610 };
  },
});

const tools: Tool[] = [drawChart, pinCard, clearBoard, measureBoard, countVisitors];
// Only a tool that calls a service has use for a breaker.
const settings = { format: withTextCalls(openai), store: createMemoryStore(), breaker: false } as const;

/** The page's own tools, which work from the start. The panel listens here. */
export const pageToolbox: ChatToolbox = createToolbox({ ...settings, tools });

/** The page's tools and `remote` in one toolbox, which shares its state and its listeners with `pageToolbox`. */
export function joinTools(remote: Tool[]): ChatToolbox {
  return createToolbox({ ...settings, tools: [...tools, ...remote], onEvent: pageToolbox.publish });
}
