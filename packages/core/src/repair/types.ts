/** The repairs. docs/repairs.md describes each. */
export type RepairRule = 'syntax' | 'tool-name' | 'null-optional';

/** One change made to a call. */
export interface Repair {
  rule: RepairRule;
  /** Where in the arguments, as in `$.tags[0]`. It is `$` for the whole of them, and for the tool's name. */
  path: string;
  before: unknown;
  after: unknown;
}

/** `false` switches every repair off, an object the rules that it names: `{ 'enum-case': false }`. */
export type RepairOption = boolean | Partial<Record<RepairRule, boolean>>;

/** When the argument `ifPresent` is given, fills those of `thenDefault` that are not. */
export interface RelationalDefault {
  ifPresent: string;
  thenDefault: Record<string, unknown>;
}
