// The writes that `iterate` makes by itself.
import { askBot } from '../../../activities/pull-request/effects/ask-bot.ts';
import { cancelRuns, doomedRuns } from '../../../activities/pull-request/effects/cancel-runs.ts';
import { backToDraft, markAsReady } from '../../../activities/pull-request/effects/ready.ts';
import { rerunChecks } from '../../../activities/pull-request/effects/rerun.ts';
import type { Done, Step } from '../../../activities/pull-request/effects/step.ts';
import type { Effect, Rerun, Work } from '../../../core/model/decision.ts';
import type { Memory } from '../../../core/model/memory.ts';
import type { ActionFields, Reran } from './result.ts';

interface CallerResult {
  memory: Memory;
  /** Null when it came to nothing, and the rules must be asked again. */
  fields: ActionFields | null;
  note?: string | undefined;
}

/** A new kind of effect does not compile until it has a case here, as it must in the worker. */
export async function perform(step: Step, effect: Effect): Promise<CallerResult> {
  switch (effect.kind) {
    case 'rerun':
      return rerun(step, effect.runs);
    case 'mark-ready':
      return draftFields(await markAsReady(step));
    case 'back-to-draft':
      return draftFields(await backToDraft(step));
    case 'ask-bot':
      return { ...(await askBot(step, effect.subjects)), fields: null };
    // The rules give these to a caller as work, or not at all. Logs are read before the decision that comes here.
    case 'diagnose':
    case 'update-branch':
    case 'change-base':
    case 'empty-commit':
    case 'fix':
    case 'push':
    case 'deliver':
    case 'tidy':
    case 'merge':
    case 'announce':
    case 'notify':
      return { memory: step.situation.memory, fields: { action: 'wait' } };
  }
}

function draftFields({ memory, idle, note }: Done): CallerResult {
  return { memory, note, fields: idle ? { action: 'wait' } : { action: 'mark_ready', markedReady: true } };
}

async function rerun(step: Step, runs: Rerun[]): Promise<CallerResult> {
  const { memory } = await rerunChecks(step, runs);
  const { findings } = step.situation.head;
  const reran = runs
    .filter(({ runId }) => !memory.head?.spentRuns.includes(runId))
    .map(({ runId, checks }): Reran => {
      const kind = checks.map(({ id }) => findings[id]?.kind).find((found) => found !== 'actionable');
      return {
        runId: String(runId),
        checkNames: checks.map(({ name }) => name),
        failureKind: kind ?? 'infrastructure',
      };
    });
  return { memory, fields: reran.length > 0 ? { action: 'rerun_ci', reran } : null };
}

/** Only runs that have already failed. The caller may yet decide against a push, and would then need the others. */
export function cancelFailedRuns(step: Step, work: Work): Promise<number[]> {
  const failed = step.situation.checks.failing.filter((check) => work.checks.some(({ id }) => id === check.id));
  const runIds = doomedRuns(step.situation).filter((runId) => failed.some(({ run }) => run?.id === runId));
  return cancelRuns(step, runIds);
}
