import type { VNode } from 'preact';
import type { Call, Outcome } from '../../model/call.ts';
import type { Tone } from '../parts/blocks.tsx';
import { Icon, type IconName } from '../parts/icon.tsx';

const LOOKS: Record<Outcome, [label: string, tone: Tone, icon: IconName]> = {
  running: ['Running', 'info', 'play'],
  waiting: ['Waiting', 'info', 'clock'],
  decided: ['Decided', 'info', 'pause'],
  ok: ['OK', 'good', 'check'],
  checked: ['Checked', 'good', 'check'],
  refused: ['Refused', 'warn', 'ban'],
  failed: ['Failed', 'bad', 'close'],
};

export function toneOf(call: Call): Tone {
  return LOOKS[call.outcome][1];
}

export function OutcomeLabel({ call }: { call: Call }): VNode {
  const [label, tone, icon] = LOOKS[call.outcome];
  return (
    <span class={`outcome ink ${tone}`}>
      <Icon name={icon} />
      <span>{label}</span>
    </span>
  );
}
