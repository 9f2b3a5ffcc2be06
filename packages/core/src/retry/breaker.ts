import type { Awaitable } from '../base/awaitable.ts';
import type { Emit } from '../events/types.ts';
import { type Circuit, type CircuitBreakerConfig, closed, recentFailures } from './circuit.ts';
import { withDefaults } from './options.ts';
import type { BreakerSnapshot } from './types.ts';

/** Applies `change` atomically, wherever the circuit is kept, and gives it as it was and as it is. */
export type UpdateCircuit = (
  change: (circuit: Circuit) => Circuit,
  emit?: Emit,
  signal?: AbortSignal,
) => Awaitable<[before: Circuit, after: Circuit]>;

/** A circuit, its settings and the place where it is kept. */
export interface Breaker {
  /** Absent for an instance without a name, which goes by that of the tool that uses it. */
  key?: string | undefined;
  config: Required<CircuitBreakerConfig>;
  update: UpdateCircuit;
}

export function breakerConfig(config: CircuitBreakerConfig | undefined): Required<CircuitBreakerConfig> {
  return withDefaults(
    { enabled: true, failureThreshold: 5, rollingWindowMs: 60_000, resetTimeoutMs: 30_000, successThreshold: 1 },
    config,
  );
}

/** Keeps a circuit in a variable. */
export function localCircuit(circuit = closed()): (change: (circuit: Circuit) => Circuit) => [Circuit, Circuit] {
  return (change) => [circuit, (circuit = change(circuit))];
}

export function snapshot({ config, key }: Breaker, tool: string, circuit: Circuit): BreakerSnapshot {
  return {
    key: key ?? tool,
    state: circuit.state,
    failures: recentFailures(circuit, config),
    failureThreshold: config.failureThreshold,
    rollingWindowMs: config.rollingWindowMs,
    ...(circuit.state === 'open' && { retryAt: circuit.until }),
  };
}

/** Reports a counted failure or a change of state. */
export function report(breaker: Breaker, tool: string, [before, after]: [Circuit, Circuit], emit?: Emit): void {
  if (before.state !== after.state || (before !== after && after.state === 'closed')) {
    emit?.({ type: 'breaker', from: before.state, breaker: snapshot(breaker, tool, after) });
  }
}
