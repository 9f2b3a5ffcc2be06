import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { type DevtoolsSource, mountDevtools } from 'toolward/devtools';
import { type Place, place } from '../agent/activity.ts';
import { pageToolbox } from '../agent/page-tools.ts';
import { worker } from '../agent/worker.ts';
import { Switch } from './switch.tsx';

const HINTS: Record<Place, string> = {
  page: 'One toolbox, with tools in this page and on the Worker.',
  worker: 'Scenarios now send their replies to the Worker, in local workerd.',
};

/** A panel for each source. The hidden one goes on recording. */
export function Panels(): VNode {
  const state = worker.value;
  const feed = useMemo(
    () => (state.status === 'up' ? { url: state.address.url, token: state.address.operatorToken } : undefined),
    [state],
  );
  return (
    <div class="panels">
      <div class="strap">
        <h2>Events</h2>
        <Switch
          label="Events"
          value={place}
          options={{ page: 'This page', worker: 'The Worker' }}
          disabled={feed ? undefined : 'worker'}
        />
        {state.status !== 'down' && <p class="dim">{feed ? HINTS[place.value] : 'The Worker is starting…'}</p>}
      </div>
      {state.status === 'down' && (
        <details class="trouble warn">
          <summary>The Worker could not start. The tools in this page work without it.</summary>
          <pre class="code" tabIndex={0}>
            {state.problem}
          </pre>
        </details>
      )}
      <Panel name="page" source={pageToolbox} />
      {feed && <Panel name="worker" source={feed} />}
    </div>
  );
}

function Panel({ name, source }: { name: Place; source: DevtoolsSource }): VNode {
  const slot = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => mountDevtools(source, { target: slot.current as Element }).unmount, [source]);
  return <div ref={slot} id={`panel-${name}`} class="slot" hidden={place.value !== name} />;
}
