import { type Awaitable, after, tryAfter } from '../base/awaitable.ts';
import { notify } from '../events/emit.ts';
import { lineage } from '../schema/path.ts';
import { toSchema } from '../schema/schema.ts';
import type { AnySchema, Schema } from '../schema/types.ts';
import { MAX_VIOLATIONS, preview, uncheckable, type Violation, violation } from '../schema/violation.ts';
import { coerce } from './coercion.ts';
import { createDraft } from './draft.ts';
import { survey } from './survey.ts';
import type { FailureStrategy, OutputOptions } from './types.ts';

/** What a toolbox does with a result that misses its schema: a strategy, or one with its settings. */
export type InvalidOutputOption = FailureStrategy | OutputOptions;

/** On success, `violations` holds what was coerced, stripped or fallen back from. */
export type CheckedOutput =
  { ok: true; value: unknown; violations: Violation[] } | { ok: false; violations: Violation[] };

export type OutputCheck = (value: unknown) => Awaitable<CheckedOutput>;

const STRATEGY = /^(throw|fallback|error-result|coerce-and-warn|strip-extra)$/;

/** The entry of `fields` for `path`, or for the nearest path above it, with that path. */
export function nearest<T>(fields: Record<string, T> | undefined, path: string): [path: string, entry: T] | undefined {
  for (const at of fields ? lineage(path) : []) {
    for (const spelling of [at, at.replace(/\[\d+]/g, '[*]')]) {
      for (const key of [spelling, spelling.replace(/^\$\.?/, '')]) {
        if (fields && Object.hasOwn(fields, key)) return [at, fields[key] as T];
      }
    }
  }
  return undefined;
}

/** Validates a value and applies the strategies. It never throws on a value. `owner` is named in set-up errors. */
export function createCheck(schema: Schema, options: OutputOptions, owner: string): OutputCheck {
  const { onInvalid = 'throw', coercion, fieldStrategies, fieldFallbacks } = options;
  const strategies = [onInvalid, ...Object.values(fieldStrategies ?? {})];
  for (const strategy of strategies) {
    if (!STRATEGY.test(strategy)) throw new TypeError(`${owner}: unknown output strategy ${preview(strategy)}.`);
  }
  const surveys = strategies.includes('strip-extra') || coercion?.nullToDefault;
  const structure = surveys && schema.requireStructure(`${owner}: strip-extra or nullToDefault`);
  // To mend a value, every violation must be known.
  const limit = surveys || fieldFallbacks || strategies.includes('coerce-and-warn') ? Infinity : MAX_VIOLATIONS;
  const strategyAt = (path: string): FailureStrategy => nearest(fieldStrategies, path)?.[1] ?? onInvalid;
  /** A field marked `throw` or `error-result` is one that nothing may stand in for. */
  const isStrict = ({ path }: Violation): boolean => /throw|error/.test(nearest(fieldStrategies, path)?.[1] ?? '');

  return (original) => {
    const draft = createDraft(original);
    // By path. No place is mended twice, which makes the rounds end.
    const mended = new Map<string, Violation>();
    const replaced = new Map<string, Violation>();

    function mend(path: string, before: unknown, value?: unknown): void {
      if (mended.has(path)) return;
      draft.set(path, value);
      const found =
        value === undefined
          ? violation('UNKNOWN_FIELD', path, 'no such field', before, 'Removed an undeclared field')
          : {
              ...violation('COERCED', path, preview(value), before, `Read ${preview(before)} as ${preview(value)}`),
              coercedValue: value,
            };
      mended.set(path, found);
    }

    function round(): Awaitable<CheckedOutput> {
      if (structure) {
        survey(
          structure,
          (path, value, nodes) => {
            if (!nodes) {
              if (strategyAt(path) === 'strip-extra') mend(path, value);
            } else if (value === null && coercion?.nullToDefault && strategyAt(path) === 'coerce-and-warn') {
              const fill = nodes.find((node) => node.default != null)?.default;
              if (fill !== undefined && nodes.some((node) => !structure.accepts(node, null))) mend(path, null, fill);
            }
          },
          draft.value,
        );
      }
      return after(schema.validate(draft.value, limit), (result) => {
        if (result.ok) return { ok: true, value: result.value, violations: [...mended.values(), ...replaced.values()] };
        const changes = mended.size + replaced.size;
        for (const found of result.violations) {
          const strategy = strategyAt(found.path);
          const value = strategy === 'coerce-and-warn' ? coerce(found, coercion) : undefined;
          if (value !== undefined || (strategy === 'strip-extra' && found.code === 'UNKNOWN_FIELD'))
            mend(found.path, found.receivedValue, value);
        }
        // Fallbacks come last, when nothing more can be mended.
        for (const found of mended.size + replaced.size > changes ? [] : result.violations) {
          const fallback = nearest(fieldFallbacks, found.path);
          if (!fallback || isStrict(found) || replaced.has(fallback[0])) continue;
          draft.set(...fallback);
          replaced.set(fallback[0], found);
        }
        return mended.size + replaced.size > changes ? round() : result;
      });
    }

    function finish(result: CheckedOutput): CheckedOutput {
      if (result.ok) {
        for (const { code, path, receivedValue, coercedValue } of mended.values()) {
          if (code === 'COERCED') notify(options.onCoercion, path, receivedValue, coercedValue);
        }
        if (replaced.size) notify(options.onValidationFail, [...replaced.values()]);
        else notify(options.onValidationPass, result.value);
        return { ...result, violations: result.violations.map(asWarning) };
      }
      const violations = result.violations.slice(0, MAX_VIOLATIONS);
      notify(options.onValidationFail, violations);
      const standIns = result.violations.map((found) => {
        const strategy = strategyAt(found.path);
        if (strategy === 'coerce-and-warn' && options.coercionFallback !== undefined) return options.coercionFallback;
        return !isStrict(found) && [strategy, onInvalid].includes('fallback') ? options.fallbackValue : undefined;
      });
      return standIns.includes(undefined)
        ? { ok: false, violations }
        : { ok: true, value: standIns[0], violations: violations.map(asWarning) };
    }

    // The promise that `round` may give is awaited by `tryAfter`.
    return tryAfter(round, finish, (error) => finish({ ok: false, violations: [uncheckable(original, error)] }));
  };
}

const asWarning = (found: Violation): Violation => ({ ...found, severity: 'warning' });

/** The output stage of one tool in a toolbox. */
export function createOutputCheck(
  source: AnySchema,
  option: InvalidOutputOption | undefined,
  toolName: string,
): OutputCheck {
  const options = typeof option === 'string' ? { onInvalid: option } : (option ?? {});
  const owner = `Tool "${toolName}"`;
  if (options.onInvalid === 'fallback' && options.fallbackValue === undefined && !options.fieldFallbacks) {
    throw new TypeError(`${owner}: the fallback strategy needs a fallbackValue.`);
  }
  return createCheck(toSchema(source), options, owner);
}
