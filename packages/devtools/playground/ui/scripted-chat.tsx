import type { VNode } from 'preact';
import { Empty } from '../../src/ui/parts/blocks.tsx';
import { Icon } from '../../src/ui/parts/icon.tsx';
import { SCENARIOS, type Scenario } from '../agent/scenarios.ts';
import { play, playing } from '../agent/stage.ts';
import { Transcript } from './transcript.tsx';

export function ScriptedChat(): VNode {
  const current = playing.value;
  return (
    <>
      <div class="setup">
        <p class="dim">No model is running: its replies are scripted. All that happens to them is real.</p>
        <div class="scenarios" role="group" aria-label="Scenarios">
          {SCENARIOS.map((scenario) => (
            <button type="button" aria-current={scenario === current?.scenario} onClick={() => play(scenario)}>
              <strong>{scenario.title}</strong>
              <span class="dim">{scenario.teaser}</span>
            </button>
          ))}
        </div>
      </div>
      {current ? (
        <Transcript conversation={current.conversation} speaker="Script">
          {current.isOver && <Lesson scenario={current.scenario} />}
        </Transcript>
      ) : (
        <Empty icon="play" title="Pick a scenario">
          Each is a way in which tool calls go wrong. The panel shows what toolward does about it.
        </Empty>
      )}
    </>
  );
}

function Lesson({ scenario }: { scenario: Scenario }): VNode {
  const next = SCENARIOS[SCENARIOS.indexOf(scenario) + 1];
  return (
    <div class="callout info lesson" role="note">
      <p>{scenario.lesson}</p>
      {next ? (
        <button type="button" class="button primary" onClick={() => play(next)}>
          Next: {next.title.toLowerCase()}
          <Icon name="arrow" />
        </button>
      ) : (
        <p class="dim">
          That is the tour. Switch the events to play it in the other place, or bring your own model, reply or history.
        </p>
      )}
    </div>
  );
}
