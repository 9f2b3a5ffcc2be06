import type { BreakerSnapshot } from 'toolward';
import type { EventOf } from './read-event.ts';

const MAX_BREAKERS = 1000;
const MAX_TRANSITIONS = 50;

export interface Breaker {
  snapshot: BreakerSnapshot;
  transitions: EventOf<'breaker'>[];
}

/** The last known state of each breaker, and how it got there. */
export class Breakers {
  readonly byKey = new Map<string, Breaker>();

  set(snapshot: BreakerSnapshot): Breaker {
    const breaker = { snapshot, transitions: this.byKey.get(snapshot.key)?.transitions ?? [] };
    this.byKey.set(snapshot.key, breaker);
    if (this.byKey.size > MAX_BREAKERS) this.byKey.delete(this.byKey.keys().next().value ?? '');
    return breaker;
  }

  add(event: EventOf<'breaker'>): void {
    const { transitions } = this.set(event.breaker);
    if (event.from !== event.breaker.state && transitions.push(event) > MAX_TRANSITIONS) transitions.shift();
  }

  /** Events from which `add` rebuilds this state, as of `time`. */
  toEvents(time: number): EventOf<'breaker'>[] {
    return [...this.byKey.values()].flatMap(({ snapshot, transitions }) => [
      ...transitions,
      { type: 'breaker', time, from: snapshot.state, breaker: snapshot },
    ]);
  }
}
