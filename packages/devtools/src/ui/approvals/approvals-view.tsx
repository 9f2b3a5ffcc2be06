import type { VNode } from 'preact';
import { type Approval, approvalState } from '../../model/approvals.ts';
import { textOf } from '../../model/values.ts';
import { useTicks } from '../hooks.ts';
import { Empty, Some } from '../parts/blocks.tsx';
import { FilterBar, NoMatch } from '../parts/filter-bar.tsx';
import { matcher, type ViewProps } from '../view.ts';
import { ApprovalCard } from './approval-card.tsx';

export function ApprovalsView(props: ViewProps): VNode {
  const { session, place, move } = props;
  const { now } = session;
  const all = [...session.shown.approvals.byId.values()];
  const isOpen = (approval: Approval): boolean => ['waiting', 'decided'].includes(approvalState(approval, now));
  const open = all.filter(isOpen);
  const matches = matcher(place.query);
  // The oldest first, so that a new request never slides under the pointer. Finished ones follow.
  const shown = [...open, ...all.filter((approval) => !isOpen(approval)).reverse()].filter(
    ({ request }) => !place.query || matches(request.tool, request.reason, request.callId, textOf(request.args)),
  );
  useTicks(1000, !session.trace && open.length > 0);

  return (
    <>
      <FilterBar {...props}>{open.filter(({ decision }) => !decision).length} waiting</FilterBar>
      {shown.length ? (
        <div class="cards" tabIndex={0}>
          <Some items={shown} page={24}>
            {(approvals) =>
              approvals.map((approval) => <ApprovalCard {...props} key={approval.request.id} approval={approval} />)
            }
          </Some>
        </div>
      ) : all.length ? (
        <NoMatch move={move} />
      ) : (
        <Empty icon="clock" title="Nothing waits for approval">
          A call waits here when its policy returns <code>{'{ allow: false, reason, escalate: true }'}</code>.
        </Empty>
      )}
    </>
  );
}
