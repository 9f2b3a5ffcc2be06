/** Cards for breakers and approvals, the tally of a violation, and messages. */
export const VIEWS = `
.cards {
  flex: 1; display: grid; grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); grid-auto-rows: max-content;
  align-items: start; gap: 12px; padding: 12px; overflow: auto; overscroll-behavior: contain; background: var(--sunken);
}
.card { display: flex; flex-direction: column; gap: 10px; padding: 10px 14px 12px; border: 1px solid var(--line); border-radius: 9px; background: var(--raised) }
.card.edged { border-color: color-mix(in srgb, var(--solid) 60%, transparent); box-shadow: 0 0 0 3px var(--tint) }
.card-head { display: flex; align-items: center; gap: 8px; min-height: 26px }
.card-head .badge { vertical-align: middle }
.card .facts { justify-content: space-between; align-items: center }

.pips, .strip { display: flex; gap: 3px; height: 6px; margin-bottom: 6px }
.pips i { flex: 1; border-radius: 3px; background: var(--line) }
.pips .lit { background: light-dark(#e5484d, #ec5d63) }
.past { padding-top: 10px; border-top: 1px solid var(--line) }
.strip { gap: 1px; height: 10px; overflow: hidden; border-radius: 4px }
.strip i { min-width: 3px; background: var(--solid); opacity: .85 }
.transitions { max-height: 96px; overflow: auto }
.transitions li > :first-child { margin-right: 8px }

.tally { flex: none; display: grid; gap: 2px; width: 64px; font-size: 13px }
.tally i { height: 4px; min-width: 3px; border-radius: 2px; background: var(--solid) }

.message { display: flex; flex-direction: column; gap: 6px; padding: 7px 10px 9px; border: 1px solid var(--line); border-radius: 7px }
.message.changed { border-color: color-mix(in srgb, var(--solid) 45%, transparent); background: color-mix(in srgb, var(--solid) 5%, transparent) }
.message-head { display: flex; justify-content: space-between; font-size: 11.5px }
.part { padding-left: 8px; border-left: 2px solid var(--solid); overflow-wrap: anywhere }
.part .icon { width: 13px; height: 13px; margin-right: 4px; color: var(--tone); vertical-align: -2px }
`;
