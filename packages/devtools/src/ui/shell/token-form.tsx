import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Connection } from '../../sources/controls.ts';
import { Icon } from '../parts/icon.tsx';

export function TokenForm({ connection: { url, problem, connect } }: { connection: Connection }): VNode {
  const [token, setToken] = useState('');

  function onSubmit(event: Event): void {
    event.preventDefault();
    connect(token.trim());
  }

  return (
    <form class="empty" onSubmit={onSubmit}>
      <Icon name="lock" />
      <h2>Enter an operator token</h2>
      <p>
        It is sent to <code>{url}</code> and kept in memory only.
      </p>
      <div class="actions">
        <input
          class="field"
          type="password"
          aria-label="Operator token"
          placeholder="Operator token"
          autocomplete="off"
          value={token}
          onInput={({ currentTarget }) => setToken(currentTarget.value)}
        />
        <button type="submit" class="button primary">
          Connect
        </button>
      </div>
      {problem && (
        <p class="ink bad" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}
