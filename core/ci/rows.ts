// What one row or run of GitHub's says by itself.
import type { CheckRow, Snapshot, WorkflowRun } from '../model/snapshot.ts';

type Progress = Pick<CheckRow, 'status' | 'conclusion'>;

export function isUnfinished({ status }: Progress): boolean {
  return status !== 'COMPLETED';
}

export function isHarmless({ conclusion }: Progress): boolean {
  return conclusion === 'SUCCESS' || conclusion === 'SKIPPED' || conclusion === 'NEUTRAL';
}

export function wasSkipped({ conclusion }: Progress): boolean {
  return conclusion === 'SKIPPED';
}

export function hasFailed(row: Progress): boolean {
  return !isUnfinished(row) && !isHarmless(row);
}

export function isSameWorkflow(one: WorkflowRun, other: WorkflowRun): boolean {
  return one.workflowId === null ? one.workflowName === other.workflowName : one.workflowId === other.workflowId;
}

/** GitHub reports an invalid workflow file as a `push` run that fails with no job, whatever the file's triggers. */
export function brokenFileRuns({ suites, checks }: Pick<Snapshot, 'suites' | 'checks'>): WorkflowRun[] {
  return suites
    .flatMap(({ run, conclusion }) => (run?.event === 'push' && conclusion?.endsWith('FAILURE') ? [run] : []))
    .filter(({ id }) => !checks.some(({ run }) => run?.id === id));
}
