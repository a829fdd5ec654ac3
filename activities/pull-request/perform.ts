// Carries out one effect, if a fresh read still calls for it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Assessment } from '../../core/assess.ts';
import { nextEffect } from '../../core/rules/telling.ts';
import type { Effect } from '../../core/model/decision.ts';
import { GitHubError, isGitHubError } from '../../core/api/github-error.ts';
import { changesBetween, withSpending, type Memory } from '../../core/model/memory.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import { withObstacle } from '../../core/remember/after-effect.ts';
import { takesTurn } from '../../core/rules/limits.ts';
import { DRAFT } from '../../core/model/subjects.ts';
import { oneLine } from '../../core/basics/text.ts';
import type { ActivityContext } from '../context.ts';
import type { GitStep } from './effects/branch.ts';
import type { Done } from './effects/step.ts';
import type { Performed, PerformRequest } from './types.ts';

/** In units of `github.writeSpacing`, so ten seconds by default. */
const LATE_WRITE_SPACINGS = 10;

export type Performer = (step: GitStep, effect: Effect) => Promise<Done>;

export async function perform(
  { github, observer }: Pick<ActivityContext, 'github' | 'observer'>,
  { situation, decision }: Assessment,
  request: PerformRequest,
  act: Performer,
  signal: AbortSignal,
): Promise<Performed> {
  const effect = nextEffect(situation, decision);
  const { pr } = situation;
  if (effect?.kind !== request.effect.kind || pr.head.sha !== request.memory.head?.sha)
    return { changes: {}, stale: true };

  const memory = beforeEffect(situation.memory, effect, Date.now());
  const step = {
    situation: { ...situation, memory, head: memory.head ?? situation.head },
    client: github.for(pr.ref),
    signal,
  };
  const done = await act(step, effect).catch(async (error: unknown) => {
    await awaitLateWrite(step, error);
    return onRefusal(step, effect, error);
  });
  if (!done.idle) observer?.acted(effect.kind);
  const after = withSpending(done.memory, { turns: !done.idle && takesTurn(effect) ? 1 : 0 });
  return {
    // The workflow has noted its intent in the head's memory, so that is sent back even when it looks unchanged.
    changes: { ...changesBetween(request.memory, after), head: after.head },
    ...(done.note && { note: oneLine(done.note, 500) }),
    ...(done.idle === 'stale' && { stale: true, failure: done.failure }),
  };
}

/** GitHub may still be at work on a write that it gave up answering. A read at once would miss it, and it would be repeated. */
async function awaitLateWrite({ situation: { settings }, signal }: GitStep, error: unknown): Promise<void> {
  if (!(error instanceof GitHubError && error.mayHaveApplied)) return;
  await sleep(LATE_WRITE_SPACINGS * settings.github.writeSpacingMs, undefined, { signal });
}

/** A lasting refusal becomes a question. Failures that may pass are the workflow's to wait out. */
function onRefusal({ situation: { memory } }: GitStep, effect: Effect, error: unknown): Done {
  if (isGitHubError(error, 'stale')) return { memory, idle: 'stale', note: error.message };
  if (!isGitHubError(error, 'forbidden', 'invalid')) throw error;
  return { memory: withObstacle(memory, 'write-refused', error.message, subjectsOf(effect, memory)), idle: 'no-op' };
}

function subjectsOf(effect: Effect, { outbox }: Memory): string[] {
  if (effect.kind === 'rerun') return effect.runs.flatMap(({ checks }) => checks.map(({ subject }) => subject));
  return effect.kind === 'mark-ready' ? [DRAFT] : (outbox?.subjects ?? []);
}
