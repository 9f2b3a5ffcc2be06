import type { VNode } from 'preact';
import { isFields } from '../../model/values.ts';
import { Section } from '../parts/blocks.tsx';
import { Code, Json } from '../parts/code.tsx';

/** What the tool threw, of which the model sees only a cleaned summary. */
export function Cause({ cause }: { cause: unknown }): VNode {
  const { stack, ...rest } = isFields(cause) ? cause : { stack: undefined };
  return (
    <Section title="Thrown">
      <Json value={typeof stack === 'string' ? rest : cause} />
      {typeof stack === 'string' && (
        <details>
          <summary>Stack</summary>
          <Code>{stack}</Code>
        </details>
      )}
    </Section>
  );
}
