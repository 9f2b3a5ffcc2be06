import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Call } from '../../model/call.ts';
import { reaskSpans, spansOf } from '../../model/spans.ts';
import { testCode } from '../../model/test-code.ts';
import { clock, preview } from '../format.ts';
import { Badge, Section } from '../parts/blocks.tsx';
import { Code, Json } from '../parts/code.tsx';
import { Details } from '../parts/details.tsx';
import { Icon } from '../parts/icon.tsx';
import { Table } from '../parts/table.tsx';
import { mismatchCells } from '../parts/violation-cells.tsx';
import type { ViewProps } from '../view.ts';
import { Arguments } from './arguments.tsx';
import { Cause } from './cause.tsx';
import { OutcomeLabel, toneOf } from './outcome.tsx';
import { Policy } from './policy.tsx';
import { Waterfall } from './waterfall.tsx';

export function CallDetails({ call, now, session, move, showCall }: ViewProps & { call: Call; now: number }): VNode {
  const { start, end, violations } = call;
  const { callsByKey } = session.shown;
  const spans = [...reaskSpans(call, callsByKey), ...spansOf(call, now)];
  const [test, setTest] = useState<{ code: string; copied: boolean }>();

  async function copyTest(): Promise<void> {
    const code = testCode(call);
    try {
      await navigator.clipboard.writeText(code);
      setTest({ code, copied: true });
    } catch {
      // There is no clipboard on plain HTTP, nor in some frames.
      setTest({ code, copied: false });
    }
  }

  const link = (key: string | undefined, text: string): VNode | false =>
    key !== undefined &&
    callsByKey.has(key) && (
      <button type="button" class="link" onClick={() => showCall(key)}>
        {text}
      </button>
    );

  const extras = (
    <>
      <OutcomeLabel call={call} />
      <button type="button" class="button" onClick={() => session.attempt('Could not write a test', copyTest)}>
        <Icon name={test?.copied ? 'check' : 'copy'} />
        Copy as test
      </button>
    </>
  );
  return (
    <Details
      label="Call details"
      title={preview(call.tool)}
      extras={extras}
      onClose={() => move({ selected: undefined })}
    >
      <p class="facts dim">
        <span>{clock(call.from)}</span>
        <Id label="call" id={call.callId} />
        {start?.sentId && start.sentId !== call.callId && <Id label="sent as" id={start.sentId} />}
        <Id label="run" id={call.runId} />
        {start?.conversationId !== undefined && <Id label="conversation" id={start.conversationId} />}
        {link(call.reaskOf, 'Show the refused call')}
        {link(call.reaskedAs, 'Show the re-ask')}
      </p>
      {test && (
        <Section title="Test">
          <p role="status">
            {test.copied ? 'Copied to the clipboard.' : 'This page has no clipboard: copy it from here.'}
          </p>
          <Code>{test.code}</Code>
        </Section>
      )}
      {end?.error && (
        <div class={`callout ${toneOf(call)}`} role="group" aria-label="Error">
          <strong class="mono">{preview(end.error.code)}</strong>
          <p>{preview(end.error.message, 1000)}</p>
        </div>
      )}
      {spans.length > 0 && (
        <Section title="Attempts">
          <Waterfall spans={spans} />
        </Section>
      )}
      <Arguments call={call} />
      {violations.length > 0 && (
        <Section title="Violations">
          <Table columns={['In', 'Path', 'Expected', 'Received']} items={violations}>
            {(violation) => [
              <Badge>{violation.stage}</Badge>,
              <code>{preview(violation.path)}</code>,
              ...mismatchCells(violation),
            ]}
          </Table>
        </Section>
      )}
      <Policy call={call} />
      {end?.cause !== undefined && <Cause cause={end.cause} />}
      <div class="pair">
        {end?.result !== undefined && (
          <Section title="Result">
            <Json value={end.result} />
          </Section>
        )}
        <Section title="Told to the model">
          {end?.told ? <Code>{end.told}</Code> : <p class="blank">{end ? 'Nothing.' : 'Nothing yet.'}</p>}
        </Section>
      </div>
    </Details>
  );
}

function Id({ label, id }: { label: string; id: string }): VNode {
  return (
    <span>
      {label} <code>{preview(id, 64)}</code>
    </span>
  );
}
