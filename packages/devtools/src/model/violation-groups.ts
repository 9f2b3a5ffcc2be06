import type { Call, StagedViolation } from './call.ts';

/** The violations of one field of one tool. */
export interface ViolationGroup {
  key: string;
  tool: string;
  stage: 'input' | 'output';
  /** With `[*]` for any index. */
  path: string;
  /** Oldest first. */
  cases: { call: Call; violation: StagedViolation }[];
  latest: StagedViolation;
}

/** The most frequent first. */
export function groupViolations(
  calls: readonly Call[],
  keep: (call: Call, violation: StagedViolation) => boolean,
): ViolationGroup[] {
  const groups = new Map<string, ViolationGroup>();
  for (const call of calls) {
    for (const violation of call.violations) {
      if (!keep(call, violation)) continue;
      const { group: key, stage, field: path } = violation;
      let group = groups.get(key);
      if (!group) groups.set(key, (group = { key, tool: call.tool, stage, path, cases: [], latest: violation }));
      group.cases.push({ call, violation });
      group.latest = violation;
    }
  }
  return [...groups.values()].sort((a, b) => b.cases.length - a.cases.length);
}
