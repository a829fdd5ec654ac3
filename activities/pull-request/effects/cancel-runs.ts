import { GitHubError } from '../../../core/api/github-error.ts';
import { nameGlobs } from '../../../core/basics/patterns.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import { cancelRun } from '../../../github/ci/actions.ts';
import type { Step } from './step.ts';

/** The unfinished runs that a push would make useless. A run goes as a whole, so one spared job spares it. */
export function doomedRuns({ pr, checks, settings }: Situation): number[] {
  const isSpared = nameGlobs([...settings.actions.neverCancelRuns, ...settings.ignoreChecks]);
  const spared = new Set(
    [...pr.checks, ...checks.running].flatMap(({ name, run }) =>
      run && (isSpared(name) || isSpared(run.workflowName)) ? [run.id] : [],
    ),
  );
  return [...new Set(checks.running.flatMap(({ run }) => (run && !spared.has(run.id) ? [run.id] : [])))];
}

/** Gives the runs that were cancelled. This only saves CI minutes, so a failure is no reason to hold the push back. */
export async function cancelRuns({ situation, client, signal }: Step, runIds: number[]): Promise<number[]> {
  const cancelled: number[] = [];
  try {
    for (const runId of runIds) {
      if ((await cancelRun(client, situation.pr.ref, runId, { signal })) === 'cancelled') cancelled.push(runId);
    }
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
  }
  return cancelled;
}
