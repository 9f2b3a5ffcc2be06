import type { VNode } from 'preact';
import { partsOf, roleOf } from '../../model/messages.ts';
import { preview } from '../format.ts';
import { Badge, Some, type Tone } from '../parts/blocks.tsx';
import { Json } from '../parts/code.tsx';
import { Icon } from '../parts/icon.tsx';

const ID_TONES: Tone[] = ['mend', 'info', 'warn', 'good'];

interface Props {
  message: unknown;
  change: 'removed' | 'added' | undefined;
  /** The call ids of the whole fix. A call and its result get the same colour from their place in it. */
  ids: readonly (string | undefined)[];
  asJson: boolean;
}

export function Message({ message, change, ids, asJson }: Props): VNode {
  const tone = change === 'added' ? 'good' : 'bad';
  return (
    <div class={change ? `message changed ${tone}` : 'message'}>
      <div class="message-head">
        <strong>{preview(roleOf(message), 40)}</strong>
        {change && <span class={`ink ${tone}`}>{change === 'added' ? '+ added' : '− removed'}</span>}
      </div>
      {asJson ? (
        <Json value={message} />
      ) : (
        <Some items={partsOf(message)} page={20}>
          {(parts) =>
            parts.map(({ kind, text, id, name }) =>
              kind === 'text' ? (
                <p>{preview(text, 600)}</p>
              ) : (
                <div class={`part ${ID_TONES[ids.indexOf(id) % ID_TONES.length] ?? 'plain'}`}>
                  <p>
                    <Icon name={kind === 'call' ? 'arrow' : 'reply'} />
                    {kind} {name && <strong class="mono">{preview(name)}</strong>}{' '}
                    <Badge tone={ID_TONES[ids.indexOf(id) % ID_TONES.length]}>{preview(id ?? 'no id', 64)}</Badge>
                  </p>
                  <code class="dim">{preview(text, 600)}</code>
                </div>
              ),
            )
          }
        </Some>
      )}
    </div>
  );
}
