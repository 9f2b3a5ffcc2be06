/** What the tools draw and pin. */
export const BOARD = `
.board {
  grid-area: board; display: flex; gap: 10px; height: 136px; padding: 12px; overflow: auto hidden; border-bottom: 1px solid var(--line);
  background: radial-gradient(var(--line) 1px, transparent 1.3px) 0 0 / 14px 14px var(--sunken); font-size: 12px;
}
.bare { margin: auto }
.chart, .sticky { flex: none; padding: 8px 12px; border: 1px solid var(--line); border-radius: 9px; background: var(--raised) }
.chart { display: flex; flex-direction: column; gap: 2px; max-width: 640px; padding-bottom: 5px }
.chart figcaption { flex: none; font-weight: 600 }
.chart ol { flex: 1; display: flex; gap: 8px }
.chart li { display: flex; flex-direction: column; gap: 2px; width: 60px; min-width: 0; font-size: 11px; text-align: center }
.column { flex: 1; position: relative }
.column i { position: absolute; inset: auto 4px 0; min-height: 1px; border-radius: 4px 4px 1px 1px; background: var(--solid); transform-origin: bottom }
.sticky {
  display: flex; flex-direction: column; justify-content: space-between; flex: 0 1 160px; min-width: 132px; overflow: hidden;
  border-color: color-mix(in srgb, var(--solid) 35%, var(--raised)); background: color-mix(in srgb, var(--solid) 11%, var(--raised));
}
.sticky .ink { font-size: 11px; font-weight: 500 }

@media (width < 560px) {
  .board { flex-wrap: wrap; height: auto; max-height: 320px; overflow: auto }
  .chart { width: 100%; height: 112px }
  .chart li { flex: 1 }
  .sticky { flex: 1 1 150px; gap: 4px }
}
@media (prefers-reduced-motion: no-preference) {
  .column i { animation: grow .4s ease-out; transition: height .4s }
  .sticky { animation: pin .25s ease-out }
}
@keyframes grow { from { transform: scaleY(0) } }
@keyframes pin { from { transform: scale(.85) } }
`;
