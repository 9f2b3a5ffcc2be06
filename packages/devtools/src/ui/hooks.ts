import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import type { Session } from '../session.ts';

/** However fast events come, they are drawn ten times a second, which leaves the page its frames. */
const REDRAW_MS = 100;

export function useRedraw(): () => void {
  return useReducer<number, void>((count) => count + 1, 0)[1];
}

/** Redraws when the session changes: at once after a quiet spell, and then at intervals. */
export function useSession(session: Session): void {
  const redraw = useRedraw();
  useLayoutEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let drawnAt = -REDRAW_MS;
    function draw(): void {
      timer = undefined;
      drawnAt = performance.now();
      redraw();
    }
    session.onChange = () => {
      timer ??= setTimeout(draw, drawnAt + REDRAW_MS - performance.now());
    };
    return () => {
      session.onChange = undefined;
      clearTimeout(timer);
    };
  }, [session, redraw]);
}

/** Redraws every `ms` while something on screen depends on the time. */
export function useTicks(ms: number, active: boolean): void {
  const redraw = useRedraw();
  useEffect(() => {
    const timer = active ? setInterval(redraw, ms) : undefined;
    return () => clearInterval(timer);
  }, [ms, active, redraw]);
}
