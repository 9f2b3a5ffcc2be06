import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Repair } from 'toolward';
import { jsonLines } from '../../model/json-lines.ts';
import { Badge, Some } from './blocks.tsx';

/** Text exactly as it is. It can scroll, so it takes focus. */
export function Code({ children }: { children: ComponentChildren }): VNode {
  return (
    <pre class="code" tabIndex={0}>
      {children}
    </pre>
  );
}

/** A value as coloured JSON, with the rule of each repair on the line that it changed. */
export function Json({ value, repairs = [] }: { value: unknown; repairs?: readonly Repair[] }): VNode {
  const lines = useMemo(() => jsonLines(value), [value]);
  return (
    <Code>
      <Some items={lines} page={200}>
        {(shown) =>
          shown.map(({ depth, key, text, kind, comma, path }) => {
            const rules = repairs.filter((repair) => repair.path === path);
            return (
              <span class={rules.length ? 'line mended' : 'line'}>
                {'  '.repeat(depth)}
                {key !== undefined && <span class="key">{key}: </span>}
                <span class={kind}>{text}</span>
                {comma && ','}
                {rules.map(({ rule }) => (
                  <Badge tone="mend">{rule}</Badge>
                ))}
                {'\n'}
              </span>
            );
          })
        }
      </Some>
    </Code>
  );
}
