import { abortable } from '../base/waiting.ts';
import type { Tool } from '../call/tool.ts';
import { forgetLoops } from '../call/watch-loops.ts';
import { endsWithUser } from '../history/user-spoke.ts';
import type { Decided } from '../policy/approvals.ts';
import { readGiven, readPending, resume } from '../toolbox/resume.ts';
import { runReply } from '../toolbox/run-reply.ts';
import { withAnswers } from '../toolbox/turn.ts';
import type { Turn } from '../toolbox/types.ts';
import { type Agent, createAgent } from './agent.ts';
import { AgentError, JournalError } from './agent-error.ts';
import type { AgentOptions, AgentResult, AnyAgentOptions } from './agent-options.ts';
import { askModel } from './ask-model.ts';
import { digestHistory, type Journal, openJournal } from './journal.ts';
import { takeJournaledStep, wasHeldUp } from './journal-step.ts';
import { agentEmitter, conversationIdOf, fixHistory, openStep, openStepRun, stepOf, usualTools } from './step.ts';
import { isWrapped, takeWrappedStep, wrapperOptions } from './wrapped-toolbox.ts';

/** Any value. The first member makes TypeScript keep `role: 'user'` literal in a history that is written inline. */
type AnyMessage = { role: 'user'; content: { type: 'text' }[] } | NonNullable<unknown> | null | undefined;

type Result = AgentResult<Tool, unknown>;

/** Fixes the history, asks the model and runs its calls, until it answers, a limit is met or a person is needed. */
export function runAgent<T extends Tool, Definitions, Written, Message extends AnyMessage = never>(
  options: AgentOptions<T, Definitions, Written, Message>,
): Promise<AgentResult<T, Message | Written>>;
export async function runAgent(options: AnyAgentOptions): Promise<Result> {
  const agent = createAgent(options);
  const { progress } = agent;
  const { idempotencyKey, signal } = options;
  let journal: Journal | undefined;
  try {
    if (idempotencyKey !== undefined) journal = await openJournal(agent, idempotencyKey);
  } catch (cause) {
    if (!signal?.aborted) throw new AgentError(progress.messages, cause);
  }
  agent.id = journal?.id ?? agent.id;

  const emit = agentEmitter(agent);
  const began = Date.now();
  emit?.({ type: 'agent.start', conversationId: conversationIdOf(agent), format: options.toolbox.format.name });
  try {
    const result = await takeSteps(agent, journal);
    const { status, steps, stopReason, usage } = result;
    emit?.({ type: 'agent.end', status, durationMs: Date.now() - began, steps, stopReason, usage });
    return result;
  } catch (cause) {
    const { steps, usage } = progress;
    emit?.({ type: 'agent.end', status: 'failed', durationMs: Date.now() - began, steps, usage, cause });
    throw cause;
  }
}

async function takeSteps(agent: Agent, journal: Journal | undefined): Promise<Result> {
  const { options, progress } = agent;
  const { signal, resume: paused } = options;
  const pausedAt = stepOf(paused?.pending?.approvals?.[0]?.runId);
  // A pause of the journal's own is taken up by replaying its step.
  let toResume = journal && pausedAt?.agentRunId === journal.id ? undefined : paused;
  progress.steps = (journal?.firstStep ?? 1) - 1;

  // Mistakes in the tools or the history show at once, and as they are.
  if (!options.prepareStep) usualTools(agent);
  // A resumed turn follows the history that the model saw, so that is left as it is until the turn is in.
  if (!toResume) progress.messages = fixHistory(agent, progress.messages, progress.steps + 1);

  try {
    if (!paused && journal?.isNew !== false) await startAfresh(agent);
    const decisions =
      paused && !toResume
        ? readGiven(readPending(openStepRun(agent, 0), paused.pending), paused.decisions ?? {})
        : new Map();
    for (;;) {
      const turn = toResume
        ? await resumeStep(agent, toResume, pausedAt?.step)
        : await takeStep(agent, journal, decisions);
      const step = toResume ? (pausedAt?.step ?? 0) : progress.steps;
      toResume = undefined;
      const result = await concludeStep(agent, step, turn, journal);
      if (result) return result;
    }
  } catch (cause) {
    if (!signal?.aborted) throw new AgentError(progress.messages, cause);
    return toResume
      ? { ...progress, status: 'needs-approval', pending: toResume.pending }
      : { ...progress, status: 'aborted' };
  }
}

/** What the user asks for anew is no loop. */
async function startAfresh(agent: Agent): Promise<void> {
  const { conversationId, toolbox } = agent.options;
  if (conversationId !== undefined && endsWithUser(agent.progress.messages, toolbox.format)) {
    await forgetLoops(openStepRun(agent, 0));
  }
}

/** Finishes the step that an earlier run left waiting, with the tools that it had. */
async function resumeStep(agent: Agent, paused: NonNullable<AnyAgentOptions['resume']>, number = 1): Promise<Turn> {
  const step = await openStep(agent, number);
  const { pending, decisions } = paused;
  if (isWrapped(step.toolbox, 'resume')) return step.toolbox.resume(pending, decisions, wrapperOptions(agent, step));
  return resume({ ...step.run, canPause: true }, pending, decisions ?? {});
}

async function takeStep(agent: Agent, journal: Journal | undefined, decisions: Map<string, Decided>): Promise<Turn> {
  const { progress } = agent;
  agent.options.signal?.throwIfAborted();
  const step = await openStep(agent, progress.steps + 1);
  const began = Date.now();
  progress.steps = step.number;
  progress.text = '';
  let turn: Turn | undefined;
  step.emit?.({ type: 'step.start', conversationId: conversationIdOf(agent), messages: progress.messages.length });
  try {
    if (isWrapped(step.toolbox, 'run')) turn = await takeWrappedStep(agent, step);
    else if (journal) turn = await takeJournaledStep(agent, step, journal, decisions);
    else turn = await runReply(step.run, await askModel(agent, step));
    progress.text = turn.text;
    return turn;
  } finally {
    const { usage, isReplayed: replayed } = step;
    step.emit?.({ type: 'step.end', durationMs: Date.now() - began, stopReason: turn?.stopReason, usage, replayed });
  }
}

/** Adds a step's turn to the run, and gives the run's result if it ends here. */
async function concludeStep(
  agent: Agent,
  step: number,
  turn: Turn,
  journal: Journal | undefined,
): Promise<Result | undefined> {
  const { progress } = agent;
  const { toolbox, signal, onApproval, stopWhen, maxSteps = 10 } = agent.options;
  const { calls, pending } = turn;
  progress.calls = progress.calls.concat(calls);
  progress.stopReason = turn.stopReason;
  if (pending && !(journal && onApproval)) {
    if (journal) pending.historyDigest = digestHistory(toolbox.format, progress.messages);
    return { ...progress, status: 'needs-approval', pending };
  }
  // Where the wait for approval was broken off, other calls may have run, so the history must hold the step.
  const added = pending ? withAnswers(toolbox.format, pending.turn, pending.calls) : turn.messages;
  progress.messages = progress.messages.concat(added);
  if (pending && signal?.aborted) return { ...progress, status: 'aborted' };
  if (journal && (pending || wasHeldUp(turn))) throw new JournalError('STORE_UNAVAILABLE');
  // A fix would answer the caller's own call as one that was lost.
  if (turn.awaitsCaller || (!calls.length && !turn.unfinished)) return { ...progress, status: 'done' };

  progress.messages = fixHistory(agent, progress.messages, progress.steps + 1);
  if (signal?.aborted) return { ...progress, status: 'aborted' };
  const isOver =
    stopWhen && (await abortable(Promise.resolve(stopWhen({ step, calls, usage: progress.usage })), signal));
  if (isOver) return { ...progress, status: 'done' };
  return progress.steps >= maxSteps ? { ...progress, status: 'max-steps' } : undefined;
}
