// Failures that say nothing of their own, by the structure of their run.
import type { CheckRow, Snapshot } from '../model/snapshot.ts';
import { githubContext, predictJob, scopeWithin } from './actions/conditions.ts';
import { holds } from './actions/expressions.ts';
import { callChain, dependsOn, type JobSource, type SourceFinder } from './actions/jobs.ts';
import type { Prediction } from './actions/model.ts';
import { onlyPassesJudgement } from './actions/steps.ts';
import { isSkipOf, laterRows } from './current.ts';
import { isHeldRun } from './people.ts';
import { hasFailed, isUnfinished } from './rows.ts';

export type Excuse = 'broken-on-base' | 'allowed' | 'undecided' | 'consequence' | 'moot' | 'duplicate';

export function excuser(
  pr: Snapshot,
  rows: CheckRow[],
  find: SourceFinder,
  counts: (row: CheckRow) => boolean,
): (failure: CheckRow) => Excuse | null {
  const later = laterRows(rows);
  const failures = rows.filter((row) => hasFailed(row) && counts(row));

  function mayFail(row: CheckRow): Prediction {
    const source = find(row);
    if (!source || !row.run) return 'will-not';
    const { continueOnError } = source.job;
    if (typeof continueOnError !== 'string') return continueOnError ? 'will' : 'will-not';
    return holds(continueOnError, scopeWithin(source, githubContext(pr, row.run.event)));
  }

  /** The run's conclusion is the truth about `continue-on-error`, and the file only a hint until there is one. */
  function byContinueOnError(row: CheckRow): Excuse | null {
    const suite = pr.suites.find(({ run }) => run?.id === row.run?.id);
    // GitHub holds a required check to its own conclusion.
    if (!suite || row.isRequired || row.conclusion === 'ACTION_REQUIRED') return null;
    // A check that a step creates through the API joins a run too, and fails without failing it.
    const isJob = row.url.includes(`/runs/${row.run?.id}/job`) || find(row) !== null;
    if (suite.conclusion === 'SUCCESS') return isJob ? 'allowed' : null;
    if (mayFail(row) === 'will-not') return null;
    // Nobody waits for the end of a run that is held, so a failure left undecided would pass for green.
    if (isHeldRun(row.run?.id, rows)) return mayFail(row) === 'will' ? 'allowed' : null;
    if (isUnfinished(suite)) return 'undecided';
    const isExplained = failures.some((other) => other.run?.id === row.run?.id && mayFail(other) === 'will-not');
    return mayFail(row) === 'will' && isExplained ? 'allowed' : null;
  }

  /** One for each job that failed, however many of its legs did. */
  const causesByRun = new Map<number | undefined, Map<string, { source: JobSource; wasCancelled: boolean }>>();
  for (const row of failures) {
    const source = byContinueOnError(row) ? null : find(row);
    if (!source) continue;
    const wasCancelled = row.conclusion === 'CANCELLED';
    const key = JSON.stringify([wasCancelled, callChain(source).map(({ job }) => job.id)]);
    causesByRun.set(row.run?.id, (causesByRun.get(row.run?.id) ?? new Map()).set(key, { source, wasCancelled }));
  }

  /** A gate fails because a job that it needs did, and `fail-fast` cancels the other legs of one that fails. */
  function isConsequence(row: CheckRow, own: JobSource): boolean {
    return [...(causesByRun.get(row.run?.id)?.values() ?? [])].some(({ source, wasCancelled }) =>
      source.job === own.job
        ? row.conclusion === 'CANCELLED' && !wasCancelled && own.caller?.job === source.caller?.job
        : dependsOn(own, source) && !dependsOn(source, own),
    );
  }

  /** A job that only objects, to a label for one, is skipped once there is nothing to object to. That is its result. */
  function isMoot(row: CheckRow, source: JobSource, event: string): boolean {
    const isWithdrawn = onlyPassesJudgement(source.job) && later(row).some((one) => isSkipOf(one, row));
    return isWithdrawn && predictJob(source, githubContext(pr, event)) === 'will-not';
  }

  /** One concurrency group for `push` and `pull_request` lets either run cancel the other. */
  function isDuplicate(row: CheckRow, source: JobSource | null): boolean {
    if (row.conclusion !== 'CANCELLED' || row.isRequired) return false;
    if (source && !callChain(source).some(({ file, job }) => file.concurrency ?? job.concurrency)) return false;
    // A twin that does not count could fail unnoticed.
    const twins = rows
      .filter(({ run }) => run?.workflowName === row.run?.workflowName && run?.event !== row.run?.event)
      .filter((twin) => twin.conclusion === 'SUCCESS' || counts(twin));
    const hasRun = ({ conclusion }: CheckRow): boolean => conclusion !== 'CANCELLED' && conclusion !== 'SKIPPED';
    return twins.some((twin) => hasRun(twin) && (twin.name === row.name || (source && find(twin)?.job === source.job)));
  }

  return (row) => {
    if (!row.run) return null;
    if (pr.base.brokenRunIds?.includes(row.run.id)) return 'broken-on-base';
    // A row that stands for a whole run has no job.
    if (row.databaseId === null) return null;
    const source = find(row);
    if (isDuplicate(row, source)) return 'duplicate';
    if (source && isConsequence(row, source)) return 'consequence';
    return source && isMoot(row, source, row.run.event) ? 'moot' : byContinueOnError(row);
  };
}
