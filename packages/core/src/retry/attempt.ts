/** One try at the work. */
export interface Attempt {
  /** Aborted when this attempt times out or the caller aborts. */
  readonly signal: AbortSignal;
  /** Counts from 1. */
  readonly attempt: number;
}

/** An AbortController costs more than all the rest of a quick call, so it is made on demand. */
export class LazyAttempt implements Attempt {
  declare readonly attempt: number;
  #controller: AbortController | undefined;

  constructor(attempt: number) {
    this.attempt = attempt;
  }

  get controller(): AbortController {
    return (this.#controller ??= new AbortController());
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }
}
