import type { VNode } from 'preact';
import type { BreakerSnapshot, CircuitState } from 'toolward';
import type { Breaker } from '../../model/breakers.ts';
import { clock, countdown, percent, preview } from '../format.ts';
import { Badge, type Tone } from '../parts/blocks.tsx';

const TONES: Record<CircuitState, Tone> = { closed: 'good', open: 'bad', 'half-open': 'warn' };
const LABELS: Record<CircuitState, string> = { closed: 'Closed', open: 'Open', 'half-open': 'Half-open' };
const MAX_PIPS = 20;

interface Props {
  breaker: Breaker;
  now: number;
  onReset: (() => void) | undefined;
}

export function BreakerCard({ breaker, now, onReset }: Props): VNode {
  const { key, state, failures, failureThreshold, rollingWindowMs } = breaker.snapshot;
  const counted = failures.filter((time) => time > now - rollingWindowMs).length;
  const pips = Math.min(MAX_PIPS, failureThreshold);
  return (
    <article class={state === 'closed' ? 'card' : `card edged ${TONES[state]}`} aria-label={preview(key)}>
      <div class="card-head">
        <h2 class="mono clip">{preview(key)}</h2>
        <Badge tone={TONES[state]}>{LABELS[state]}</Badge>
        {onReset && (
          <button type="button" class="button" aria-disabled={state === 'closed' && !counted} onClick={onReset}>
            Reset
          </button>
        )}
      </div>
      <p>{outlook(breaker.snapshot, now)}</p>
      <div>
        <div class="pips" aria-hidden="true">
          {Array.from({ length: pips }, (_, index) => (
            <i class={index < (counted * pips) / failureThreshold ? 'lit' : undefined} />
          ))}
        </div>
        <p class="dim">
          {counted} of {failureThreshold} failures in the last {countdown(rollingWindowMs)}
        </p>
      </div>
      {breaker.transitions.length > 0 && <Transitions breaker={breaker} now={now} />}
    </article>
  );
}

function outlook({ state, retryAt = 0 }: BreakerSnapshot, now: number): VNode | string {
  if (state === 'closed') return 'Calls go through.';
  if (state === 'half-open') return 'A probe decides whether it closes.';
  if (retryAt <= now) return 'The next call goes through as a probe.';
  return (
    <>
      Calls are refused. Half-open in <strong role="timer">{countdown(retryAt - now)}</strong>
    </>
  );
}

function Transitions({ breaker: { transitions }, now }: Pick<Props, 'breaker' | 'now'>): VNode {
  const first = transitions[0];
  const since = first?.time ?? now;
  // A tenth of the strip shows the state before the first transition.
  const lead = Math.max(now - since, 1) / 9;
  const stretches = [
    { state: first?.from ?? 'closed', length: lead },
    ...transitions.map(({ time, breaker }, index) => ({
      state: breaker.state,
      length: (transitions[index + 1]?.time ?? now) - time,
    })),
  ];
  return (
    <div class="past">
      <div class="strip" aria-hidden="true">
        {stretches.map(({ state, length }) => (
          <i class={TONES[state]} style={{ width: percent(length, lead * 10) }} />
        ))}
      </div>
      <ol class="transitions" aria-label="Transitions" tabIndex={0}>
        {transitions.toReversed().map(({ time, from, breaker: { state } }) => (
          <li>
            <span class="dim">{clock(time)}</span> <span class="dim">{from} →</span>{' '}
            <span class={`ink ${TONES[state]}`}>{state}</span>
          </li>
        ))}
      </ol>
    </div>
  );
}
