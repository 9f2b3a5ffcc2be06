import { render } from 'preact';
import { Session } from './session.ts';
import { attach } from './sources/attach.ts';
import { createSheet } from './styles/sheet.ts';
import type { Devtools, DevtoolsOptions, DevtoolsSource } from './types.ts';
import { App } from './ui/shell/app.tsx';

/**
 * Adds the panel to the page. It buffers events from now on, whether it is open or not.
 *
 * @example
 * if (import.meta.env.DEV) (await import('toolward/devtools')).mountDevtools(toolbox);
 */
export function mountDevtools(source?: DevtoolsSource, options: DevtoolsOptions = {}): Devtools {
  const { target, theme = 'system', open = target !== undefined, maxCalls = 10_000 } = options;
  if (typeof document === 'undefined') throw new TypeError('mountDevtools needs a page: call it in the browser.');
  if (target !== undefined && target?.nodeType !== Node.ELEMENT_NODE) {
    throw new TypeError('mountDevtools: `target` must be an element. Does it exist yet?');
  }
  if (!Number.isInteger(maxCalls) || maxCalls < 1) {
    throw new RangeError(`mountDevtools: \`maxCalls\` must be a whole number above 0, not ${maxCalls}.`);
  }

  const session = new Session(maxCalls, open);
  const detach = attach(source, session);

  const host = document.createElement('toolward-devtools');
  host.dataset.layout = !target ? 'floating' : target === document.body ? 'page' : 'embedded';
  const root = host.attachShadow({ mode: 'open' });
  (target ?? document.body ?? document.documentElement).append(host);
  root.adoptedStyleSheets = [createSheet()];

  let mounted = true;
  const draw = (): void => render(mounted && <App {...{ session, theme, setOpen }} floating={!target} />, root);
  function setOpen(next: boolean): void {
    session.open = next;
    draw();
  }
  draw();

  return {
    open: () => setOpen(true),
    close: () => setOpen(false),
    unmount() {
      mounted = false;
      detach();
      draw();
      host.remove();
    },
    onEvent: (event) => mounted && session.receive(event),
  };
}
