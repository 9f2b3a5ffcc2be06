const ROUNDS = 9;
const ROUND_MS = 100;

export type Work = () => unknown;

async function timeRound(work: Work, times: number): Promise<number> {
  const start = performance.now();
  for (let done = 0; done < times; done++) {
    const result = work();
    if (result instanceof Promise) await result;
  }
  return (performance.now() - start) / times;
}

/** The median milliseconds per call of each work. Their rounds take turns, so that drift hits all alike. */
export async function measure<Name extends string>(works: Record<Name, Work>): Promise<Record<Name, number>> {
  const runs = [];
  for (const [name, work] of Object.entries<Work>(works)) {
    let times = 1;
    while ((await timeRound(work, times)) * times < ROUND_MS) times *= 2;
    runs.push({ name, work, times, samples: [] as number[] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { work, times, samples } of runs) samples.push(await timeRound(work, times));
  }
  const medians = runs.map(({ name, samples }) => [name, samples.sort((a, b) => a - b)[ROUNDS >> 1]]);
  return Object.fromEntries(medians);
}

export function duration(ms: number): string {
  return ms < 1 ? `${(ms * 1000).toFixed(2)} µs` : `${ms.toFixed(1)} ms`;
}

/** Prints each time, and its ratio to the first. */
export async function compare(title: string, works: Record<string, Work>): Promise<void> {
  const times = Object.entries(await measure(works));
  const first = times[0]?.[1] as number;
  console.log(`\n${title}`);
  for (const [name, ms] of times) {
    console.log(`  ${name.padEnd(34)}${duration(ms).padStart(12)}${`${(ms / first).toFixed(2)}x`.padStart(10)}`);
  }
}
