import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { stop } from '../agent/stage.ts';
import { EndpointChat } from './endpoint-chat.tsx';
import { ScriptedChat } from './scripted-chat.tsx';
import { Switch } from './switch.tsx';

export function AgentPane(): VNode {
  const model = useSignal<'script' | 'endpoint'>('script');
  return (
    <section class="agent" aria-label="Agent">
      <div class="strap">
        <h2>Model</h2>
        <Switch
          label="Model"
          value={model}
          options={{ script: 'A script', endpoint: 'Your endpoint' }}
          onChange={stop}
        />
      </div>
      {model.value === 'script' ? <ScriptedChat /> : <EndpointChat />}
    </section>
  );
}
