import { useState } from 'preact/hooks';
import { type Place, START, type Tab, type ViewProps } from '../view.ts';

export interface Navigation extends Omit<ViewProps, 'session'> {
  tab: Tab;
  setTab: (tab: Tab) => void;
}

/** The current view, and the developer's place in each. */
export function useNavigation(): Navigation {
  const [tab, setTab] = useState<Tab>('Calls');
  const [places, setPlaces] = useState<Partial<Record<Tab, Place>>>({});
  const moveIn = (view: Tab, change: Partial<Place>): void =>
    setPlaces((all) => ({ ...all, [view]: { ...START, ...all[view], ...change } }));
  return {
    tab,
    setTab,
    place: places[tab] ?? START,
    move: (change) => moveIn(tab, change),
    showCall(key) {
      moveIn('Calls', { ...START, selected: key });
      setTab('Calls');
    },
  };
}
