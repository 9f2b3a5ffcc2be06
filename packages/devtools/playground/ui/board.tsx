import type { VNode } from 'preact';
import { percent } from '../../src/ui/format.ts';
import { board, type Chart } from '../agent/board.ts';

const TONES: Record<Chart['color'], string> = { blue: 'info', green: 'good', amber: 'warn', violet: 'mend' };

export function Board(): VNode {
  const chart = board.chart.value;
  const cards = board.cards.value;
  const notes = board.notes.value;
  return (
    <section class="board" aria-label="Board" tabIndex={0}>
      {chart && <BarChart {...chart} />}
      {notes.toReversed().map(({ id, text }) => (
        <p key={id} class="sticky info">
          {text} <span class="ink">Saved on the Worker</span>
        </p>
      ))}
      {cards
        .map((text, index) => (
          <p key={`${index} ${text}`} class="sticky warn">
            {text}
          </p>
        ))
        .reverse()}
      {!chart && !cards.length && !notes.length && <p class="bare dim">The board is empty.</p>}
    </section>
  );
}

function BarChart({ title, color, bars }: Chart): VNode {
  const highest = Math.max(...Object.values(bars)) || 1;
  return (
    <figure class={`chart ${TONES[color]}`} aria-label={title}>
      <figcaption class="clip">{title}</figcaption>
      <ol>
        {Object.entries(bars).map(([label, value]) => (
          <li>
            <span class="column">
              <i style={{ height: percent(value, highest) }} />
            </span>
            <span class="clip">
              <span class="dim">{label}</span> {value.toLocaleString('en')}
            </span>
          </li>
        ))}
      </ol>
    </figure>
  );
}
