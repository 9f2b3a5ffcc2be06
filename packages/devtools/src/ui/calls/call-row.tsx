import type { VNode } from 'preact';
import type { Call } from '../../model/call.ts';
import { refusalOf, spansOf } from '../../model/spans.ts';
import { plural } from '../../model/values.ts';
import { clock, duration, preview } from '../format.ts';
import { Badge } from '../parts/blocks.tsx';
import { OutcomeLabel, toneOf } from './outcome.tsx';
import { MiniWaterfall } from './waterfall.tsx';

export function CallHeadings(): VNode {
  return (
    <div class="row headings" aria-hidden="true">
      <span class="when">Started</span>
      <span class="outcome">
        <span>Outcome</span>
      </span>
      <span class="tool">Tool</span>
      <span class="gist">Summary</span>
      <span class="took">Time</span>
      <span class="track">Waterfall</span>
    </div>
  );
}

export function CallRow({ call, now }: { call: Call; now: number }): VNode {
  const { start, read, request, end, attempts, reaskOf } = call;
  const repairs = read?.repairs.length;
  const isPaused = !end && call.outcome !== 'running';
  return (
    <>
      <span class="when dim">{clock(call.from)}</span>
      <OutcomeLabel call={call} />
      <span class="tool mono clip">{preview(call.tool)}</span>
      <span class="gist">
        {end?.error && <Badge tone={toneOf(call)}>{preview(end.error.code, 40)}</Badge>}
        {reaskOf && <Badge tone="info">re-ask</Badge>}
        {!!repairs && <Badge tone="mend">{plural(repairs, 'repair')}</Badge>}
        {attempts > 1 && <Badge>{attempts} attempts</Badge>}
        <span class={end?.error || isPaused ? 'dim clip' : 'dim clip mono'}>
          {preview(end?.error?.message ?? (isPaused ? request?.approval.reason : start?.raw) ?? '')}
        </span>
      </span>
      <span class="took dim">{!isPaused && duration(now - call.from)}</span>
      <MiniWaterfall spans={call.outcome === 'refused' ? [refusalOf(call)] : spansOf(call, now)} />
    </>
  );
}
