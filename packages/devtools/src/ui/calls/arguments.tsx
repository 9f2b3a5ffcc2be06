import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Call } from '../../model/call.ts';
import { markChanges } from '../../model/diff.ts';
import { preview } from '../format.ts';
import { Badge, Section } from '../parts/blocks.tsx';
import { Code, Json } from '../parts/code.tsx';
import { Table } from '../parts/table.tsx';

const MAX_MARKS = 2000;

/** The raw text beside the repaired arguments, and each repair. */
export function Arguments({ call: { start, read } }: { call: Call }): VNode {
  const repairs = read?.repairs ?? [];
  const raw = useMemo(() => {
    if (!start || read?.args === undefined || !read.repairs.length) return start?.raw;
    const pieces = markChanges(start.raw, JSON.stringify(read.args));
    return pieces.length > MAX_MARKS
      ? start.raw
      : pieces.map(({ text, changed }) => (changed ? <mark>{text}</mark> : text));
  }, [start, read]);

  return (
    <>
      <div class="pair">
        <Section title="Raw text">
          {start?.raw ? <Code>{raw}</Code> : <p class="blank">{start ? 'Empty.' : 'Not recorded.'}</p>}
        </Section>
        {read?.args !== undefined && (
          <Section title={repairs.length ? 'Repaired arguments' : 'Arguments'}>
            <Json value={read.args} repairs={repairs} />
          </Section>
        )}
      </div>
      {repairs.length > 0 && (
        <Section title="Repairs">
          <Table columns={['Rule', 'Path', 'Before', 'After']} items={repairs}>
            {({ rule, path, before, after }) => [
              <Badge tone="mend">{rule}</Badge>,
              <code>{preview(path)}</code>,
              <Value value={before} />,
              <Value value={after} />,
            ]}
          </Table>
        </Section>
      )}
    </>
  );
}

function Value({ value }: { value: unknown }): VNode {
  if (value === undefined) return <span class="dim">absent</span>;
  const json = JSON.stringify(value);
  return <code title={preview(json, 2000)}>{preview(json, 32)}</code>;
}
