import type { VNode } from 'preact';
import { plural } from '../../model/values.ts';
import { groupViolations } from '../../model/violation-groups.ts';
import { clock, percent, preview } from '../format.ts';
import { Badge, Empty, Section } from '../parts/blocks.tsx';
import { Details } from '../parts/details.tsx';
import { FilterBar, NoMatch } from '../parts/filter-bar.tsx';
import { RowList } from '../parts/row-list.tsx';
import { Table } from '../parts/table.tsx';
import { mismatchCells } from '../parts/violation-cells.tsx';
import { matcher, type ViewProps } from '../view.ts';

export function ViolationsView(props: ViewProps): VNode {
  const { session, place, move, showCall } = props;
  const { calls } = session.shown;
  const matches = matcher(place.query);
  const stage = place.filter.toLowerCase();
  const groups = groupViolations(
    calls,
    ({ tool }, violation) =>
      (stage === 'all' || stage === violation.stage) &&
      matches(tool, violation.path, violation.code, violation.expected, violation.received),
  );
  const most = groups[0]?.cases.length ?? 0;
  const total = groups.reduce((sum, { cases }) => sum + cases.length, 0);
  const selected = groups.find(({ key }) => key === place.selected);

  return (
    <>
      <FilterBar {...props} filters={['All', 'Input', 'Output']}>
        {plural(total, 'violation')} in {plural(groups.length, 'field')}
      </FilterBar>
      <div class="split">
        {groups.length ? (
          <div class="list">
            <RowList
              label="Violations"
              items={groups}
              rowHeight={48}
              selected={selected}
              onSelect={({ key }) => move({ selected: key })}
            >
              {({ tool, path, stage, cases }) => {
                const latest = cases.at(-1)?.violation;
                return (
                  <>
                    <span class="tally">
                      <strong>{cases.length.toLocaleString('en')}×</strong>
                      <i style={{ width: percent(cases.length, most) }} />
                    </span>
                    <span class="two-lines">
                      <span class="mono clip">
                        <strong>{preview(tool)}</strong> {preview(path)}
                      </span>
                      <span class="dim clip">
                        {preview(`expected ${latest?.expected}, received ${latest?.received}`)}
                      </span>
                    </span>
                    <Badge tone={stage === 'input' ? 'warn' : 'bad'}>{stage}</Badge>
                  </>
                );
              }}
            </RowList>
          </div>
        ) : calls.some(({ violations }) => violations.length) ? (
          <NoMatch move={move} />
        ) : (
          <Empty icon="alert" title="No violations">
            Arguments that miss a tool's <code>input</code> schema after repair are grouped here by field. Give a tool
            an <code>output</code> schema to check its results too.
          </Empty>
        )}
        {selected && (
          <Details
            key={selected.key}
            label="Violation details"
            title={preview(`${selected.tool} ${selected.path}`)}
            onClose={() => move({ selected: undefined })}
          >
            <div class={selected.stage === 'input' ? 'callout warn' : 'callout bad'}>
              <strong class="mono">{preview(selected.cases.at(-1)?.violation.code ?? '')}</strong>
              <p>{preview(selected.cases.at(-1)?.violation.message ?? '', 1000)}</p>
            </div>
            <Section title="Newest first">
              <Table columns={['Call', 'Path', 'Expected', 'Received']} items={selected.cases.toReversed()}>
                {({ call, violation }) => [
                  <button type="button" class="link" title="Show call" onClick={() => showCall(call.key)}>
                    {clock(call.from)}
                  </button>,
                  <code>{preview(violation.path)}</code>,
                  ...mismatchCells(violation),
                ]}
              </Table>
            </Section>
          </Details>
        )}
      </div>
    </>
  );
}
