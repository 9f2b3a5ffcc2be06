import type { TargetedKeyboardEvent, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Session } from '../../session.ts';
import { ApprovalsView } from '../approvals/approvals-view.tsx';
import { BreakersView } from '../breakers/breakers-view.tsx';
import { CallsView } from '../calls/calls-view.tsx';
import { HistoryView } from '../history/history-view.tsx';
import { useSession } from '../hooks.ts';
import { Icon } from '../parts/icon.tsx';
import type { Tab, ViewProps } from '../view.ts';
import { ViolationsView } from '../violations/violations-view.tsx';
import { Banners } from './banners.tsx';
import type { Navigation } from './navigation.ts';
import { Tabs } from './tabs.tsx';
import { TokenForm } from './token-form.tsx';
import { Toolbar } from './toolbar.tsx';

const VIEWS: Record<Tab, (props: ViewProps) => VNode> = {
  Calls: CallsView,
  Breakers: BreakersView,
  Violations: ViolationsView,
  History: HistoryView,
  Approvals: ApprovalsView,
};

interface Props {
  session: Session;
  navigation: Navigation;
  switchTheme: () => void;
  onClose: (() => void) | undefined;
}

export function Panel({ session, navigation, switchTheme, onClose }: Props): VNode {
  const { tab, setTab, place, move } = navigation;
  const { connection, trace } = session;
  const panel = useRef<HTMLElement>(null);
  const View = VIEWS[tab];
  useSession(session);

  // State can change with no event here, as when another process shares the store.
  useEffect(() => {
    if (connection && connection.state !== 'live') return;
    void session.attempt('Could not refresh', () => session.controls?.refresh());
  }, [session, tab]);

  function showCall(key: string): void {
    // The link is about to go, and focus must not go with it.
    panel.current?.focus();
    navigation.showCall(key);
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLElement>): void {
    const field = event.target instanceof HTMLInputElement ? event.target : undefined;
    const focus = (selector: string): void => event.currentTarget.querySelector<HTMLElement>(selector)?.focus();
    // To the page, a shadow root hides that a field has focus, so typing would set off its shortcuts.
    if (field) event.stopPropagation();
    if (event.key === '/' && !field) focus('[type=search]');
    else if (event.key !== 'Escape' || field?.value) return;
    else if (place.selected) {
      focus('.rows');
      move({ selected: undefined });
    } else if (onClose) onClose();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    const file = event.type === 'drop' && event.dataTransfer.files[0];
    if (file) void session.openTrace(file);
  }

  return (
    <section
      ref={panel}
      class="panel"
      aria-label="toolward devtools"
      tabIndex={-1}
      onKeyDown={onKeyDown}
      onDragOver={onDrag}
      onDrop={onDrag}
    >
      <div class="top">
        <span class="brand">
          <Icon name="logo" />
          toolward
        </span>
        <Tabs session={session} current={tab} onSelect={setTab} />
        <Toolbar {...{ session, switchTheme, onClose }} />
      </div>
      <Banners session={session} />
      <div class="view" id="view" role="tabpanel" aria-label={tab}>
        {connection?.state === 'locked' && !trace ? (
          <TokenForm connection={connection} />
        ) : (
          <View {...{ session, place, move, showCall }} />
        )}
      </div>
    </section>
  );
}
