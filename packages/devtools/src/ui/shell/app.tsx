import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Session } from '../../session.ts';
import type { Theme } from '../../types.ts';
import { Icon } from '../parts/icon.tsx';
import { Drawer } from './drawer.tsx';
import { useNavigation } from './navigation.ts';
import { Panel } from './panel.tsx';

interface Props {
  session: Session;
  theme: Theme;
  floating: boolean;
  setOpen: (open: boolean) => void;
}

/** Holds what must survive closing. Closed, it is the launcher or nothing, and listens to nothing. */
export function App({ session, floating, setOpen, theme: firstTheme }: Props): VNode | null {
  const [theme, setTheme] = useState(firstTheme);
  const [height, setHeight] = useState(440);
  const navigation = useNavigation();
  const root = useRef<HTMLDivElement>(null);
  const takesFocus = useRef(false);

  /** Focus follows the developer's own opening and closing, and stays put when code does it. */
  function toggle(): void {
    takesFocus.current = true;
    setOpen(!session.open);
  }
  useLayoutEffect(() => {
    if (takesFocus.current) root.current?.querySelector<HTMLElement>('.launcher, [role=tab][tabindex="0"]')?.focus();
    takesFocus.current = false;
  });

  function switchTheme(): void {
    const isDark = theme === 'system' ? matchMedia('(prefers-color-scheme: dark)').matches : theme === 'dark';
    setTheme(isDark ? 'light' : 'dark');
  }

  if (!floating && !session.open) return null;
  const panel = <Panel {...{ session, navigation, switchTheme }} onClose={floating ? toggle : undefined} />;
  return (
    <div ref={root} class="root" data-theme={theme}>
      {!floating ? (
        panel
      ) : session.open ? (
        <Drawer height={height} onResize={setHeight}>
          {panel}
        </Drawer>
      ) : (
        <button type="button" class="launcher" aria-label="Open toolward devtools" title="toolward" onClick={toggle}>
          <Icon name="logo" />
        </button>
      )}
    </div>
  );
}
