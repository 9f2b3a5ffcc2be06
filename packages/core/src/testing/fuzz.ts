/// <reference types="vite/client" />

/** How many inputs a fuzz test tries: `usual`, unless `VITE_FUZZ_RUNS` asks for a long run. */
export function fuzzRuns(usual: number): number {
  return Number(import.meta.env.VITE_FUZZ_RUNS ?? usual);
}
