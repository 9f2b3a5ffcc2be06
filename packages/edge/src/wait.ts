/** Resolves after `ms`, or sooner if the function that `onStart` gets is called. It leaves no timer behind. */
export function wait(ms: number, onStart?: (wake: () => void) => void): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  // The timer is cleared in a continuation: on Workers, only the request that set it may, and `wake` can come from any.
  return new Promise<void>((wake) => {
    timer = setTimeout(wake, ms);
    onStart?.(wake);
  }).then(() => clearTimeout(timer));
}
