import type { VNode } from 'preact';
import type { Breaker } from '../../model/breakers.ts';
import { plural } from '../../model/values.ts';
import { useTicks } from '../hooks.ts';
import { Empty, Some } from '../parts/blocks.tsx';
import { FilterBar, NoMatch } from '../parts/filter-bar.tsx';
import { matcher, type ViewProps } from '../view.ts';
import { BreakerCard } from './breaker-card.tsx';

export function BreakersView(props: ViewProps): VNode {
  const { session, place, move } = props;
  const all = [...session.shown.breakers.byKey.values()];
  const matches = matcher(place.query);
  // Those with a past come first, and stay put when they close again.
  const isQuiet = ({ snapshot, transitions }: Breaker): number =>
    Number(snapshot.state === 'closed' && !transitions.length && !snapshot.failures.length);
  const shown = all
    .filter(({ snapshot }) => matches(snapshot.key, snapshot.state))
    .sort((a, b) => isQuiet(a) - isQuiet(b));
  const controls = session.trace ? undefined : session.controls;
  useTicks(500, !session.trace && all.some((breaker) => !isQuiet(breaker)));

  return (
    <>
      <FilterBar {...props}>{plural(all.length, 'breaker')}</FilterBar>
      {shown.length ? (
        <div class="cards" tabIndex={0}>
          <Some items={shown} page={48}>
            {(breakers) =>
              breakers.map((breaker) => {
                const { key } = breaker.snapshot;
                const reset = controls && (() => session.attempt('Could not reset', () => controls.resetBreaker(key)));
                return <BreakerCard key={key} breaker={breaker} now={session.now} onReset={reset} />;
              })
            }
          </Some>
        </div>
      ) : all.length ? (
        <NoMatch move={move} />
      ) : (
        <Empty icon="bolt" title="No breakers yet">
          A breaker stops calls to a tool that keeps failing. It appears here once it counts a failure, unless the tool
          has <code>breaker: false</code>.
        </Empty>
      )}
    </>
  );
}
