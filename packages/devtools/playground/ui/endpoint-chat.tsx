import { signal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { Empty } from '../../src/ui/parts/blocks.tsx';
import { activity } from '../agent/activity.ts';
import type { Endpoint } from '../agent/endpoint-model.ts';
import { chat, newChat, send, stop } from '../agent/stage.ts';
import { Transcript } from './transcript.tsx';

const endpoint = signal<Endpoint>({ url: '', model: '', key: '' });

function Setting(props: { name: keyof Endpoint; label: string; placeholder: string }): VNode {
  const { name, label, placeholder } = props;
  return (
    <label class={`setting ${name}`}>
      {label}
      {/* Not a password field, which a browser would offer to store. The style hides the key. */}
      <input
        class="field"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        placeholder={placeholder}
        value={endpoint.value[name]}
        onInput={({ currentTarget }) => (endpoint.value = { ...endpoint.value, [name]: currentTarget.value })}
      />
    </label>
  );
}

export function EndpointChat(): VNode {
  const draft = useSignal('');
  const conversation = chat.value;
  const isBusy = activity.value !== 'idle';
  const hasBegun = conversation.messages.value.length > 1;

  function onSubmit(event: Event): void {
    event.preventDefault();
    if (isBusy || !draft.value.trim()) return;
    send(endpoint.value, draft.value.trim());
    draft.value = '';
  }

  return (
    <>
      <div class="setup">
        <p class="dim">
          Any OpenAI-compatible server, such as Ollama or LM Studio. The key stays in this tab’s memory.
        </p>
        <div class="settings">
          <Setting name="url" label="Base URL" placeholder="http://localhost:11434/v1" />
          <Setting name="model" label="Model name" placeholder="qwen3" />
          <Setting name="key" label="API key" placeholder="If it needs one" />
        </div>
      </div>
      {hasBegun ? (
        <Transcript conversation={conversation} speaker="Model">
          {!isBusy && (
            <div class="actions">
              {conversation.problem.value && (
                <button type="button" class="button" onClick={() => send(endpoint.value, '')}>
                  Try again
                </button>
              )}
              <button type="button" class="button" onClick={() => (chat.value = newChat())}>
                New conversation
              </button>
            </div>
          )}
        </Transcript>
      ) : (
        <Empty icon="reply" title="Ask for something">
          Try “Chart the five longest rivers, and save a note of the longest.”
        </Empty>
      )}
      <form class="composer actions" onSubmit={onSubmit}>
        <input
          class="field"
          aria-label="Message"
          placeholder="Message"
          autocomplete="off"
          value={draft.value}
          onInput={({ currentTarget }) => (draft.value = currentTarget.value)}
        />
        {isBusy && (
          <button type="button" class="button" onClick={stop}>
            Stop
          </button>
        )}
        <button type="submit" class="button primary" aria-disabled={isBusy}>
          Send
        </button>
      </form>
    </>
  );
}
