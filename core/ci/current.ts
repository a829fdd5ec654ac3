// Which of a commit's rows still stand, when a workflow has run on it more than once.
import type { CheckRow, CheckSuite, Snapshot, WorkflowRun } from '../model/snapshot.ts';
import { brokenFileRuns, hasFailed, isHarmless, isUnfinished, wasSkipped } from './rows.ts';

/** What it means when a run ends like this and no job of it has failed. */
const FAULTS = new Map<string | null, string>([
  ['STARTUP_FAILURE', 'The workflow failed at start-up and ran no job.'],
  ['FAILURE', "The workflow failed outside any job, as when a job's matrix or runs-on is empty or invalid."],
]);

function workflowKey(run: WorkflowRun): string {
  return JSON.stringify([run.workflowId ?? run.workflowName, run.event]);
}

/** Tells whether the same workflow has run again on this commit, for the same event. */
export function successorTest(runs: (WorkflowRun | null)[]): (run: WorkflowRun | null) => boolean {
  const newest = new Map<string, number>();
  for (const run of runs) if (run) newest.set(workflowKey(run), Math.max(run.id, newest.get(workflowKey(run)) ?? 0));
  return (run) => run !== null && run.id < (newest.get(workflowKey(run)) ?? 0);
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): (item: Item) => Item[] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return (item) => groups.get(keyOf(item)) ?? [];
}

/** A job that is skipped has one row, without the names of its legs or of the jobs that it would have called. */
export function isSkipOf(skipped: CheckRow, { name }: CheckRow): boolean {
  const [stem = ''] = skipped.name.split('${{');
  const isTemplate = stem !== skipped.name;
  const standsFor = isTemplate
    ? name.startsWith(stem)
    : [`${stem} (`, `${stem} / `].some((one) => name.startsWith(one));
  return wasSkipped(skipped) && (name === skipped.name || standsFor);
}

/** The rows of the same workflow's later runs. */
export function laterRows(rows: readonly CheckRow[]): (row: CheckRow) => CheckRow[] {
  const ofWorkflow = groupBy(rows, ({ run }) => run && workflowKey(run));
  return (row) => ofWorkflow(row).filter(({ run }) => run && row.run && run.id > row.run.id);
}

/**
 * Drops the rows that a later one has replaced. The newest run decides, even if an older one was rerun since. But a
 * label or an edit can start a run whose jobs skip, and a skip replaces no result.
 */
export function currentRows(rows: readonly CheckRow[], suites: readonly CheckSuite[] = []): CheckRow[] {
  const namesakes = groupBy(rows, ({ name, app, run, databaseId }) =>
    JSON.stringify([name, databaseId === null, run ? workflowKey(run) : app]),
  );
  // Two jobs of one run can share a name, and neither replaces the other.
  const ageOf = ({ run, databaseId }: CheckRow): number => run?.id ?? databaseId ?? 0;
  const hasSuccessor = successorTest([...rows, ...suites].filter((one) => !wasSkipped(one)).map(({ run }) => run));
  const isBeingRunAgain = successorTest([...rows, ...suites].filter(isUnfinished).map(({ run }) => run));
  const later = laterRows(rows);

  return rows.filter((row) => {
    const results = namesakes(row).filter((one) => !wasSkipped(one));
    const rivals = results.length > 0 ? results : namesakes(row);
    if (!rivals.includes(row) || rivals.some((one) => ageOf(one) > ageOf(row))) return false;
    if (!hasSuccessor(row.run) || row.conclusion === 'SUCCESS') return true;
    if (wasSkipped(row)) return namesakes(row).length > 1;
    if (later(row).some((one) => isSkipOf(one, row)))
      return row.conclusion !== 'CANCELLED' || !later(row).some(hasFailed);
    // The successor may lack the name: a job that was cancelled early shows an unexpanded matrix, and a gate has no
    // row until the jobs that it needs have ended.
    return row.conclusion !== 'CANCELLED' && !(hasFailed(row) && isBeingRunAgain(row.run));
  });
}

/** Runs whose state no row shows: jobs still to come, a failure at start-up or between jobs, a wait for approval. */
export function hiddenRuns(pr: Pick<Snapshot, 'suites' | 'checks'>, current: CheckRow[]): CheckRow[] {
  const { suites, checks } = pr;
  const jobsOf = (suite: CheckSuite, rows = checks): CheckRow[] => rows.filter(({ run }) => run?.id === suite.run?.id);
  const didNothing = (suite: CheckSuite): boolean =>
    wasSkipped(suite) ||
    (suite.conclusion === 'SUCCESS' && jobsOf(suite).length > 0 && jobsOf(suite).every(wasSkipped));
  const hasSuccessor = successorTest(suites.filter((suite) => !didNothing(suite)).map(({ run }) => run));
  const mayBeOutlasted = successorTest(checks.filter(wasSkipped).map(({ run }) => run));
  const isHidden = (suite: CheckSuite): boolean => {
    // GitHub opens a suite for every installed app, and most stay queued for ever.
    if (!suite.run) return suite.conclusion === 'STARTUP_FAILURE';
    // What a successor skipped may be yet to come here.
    if (hasSuccessor(suite.run) && !(isUnfinished(suite) && mayBeOutlasted(suite.run))) return false;
    if (isUnfinished(suite)) return !jobsOf(suite, current).some(isUnfinished);
    const jobs = jobsOf(suite);
    if (jobs.length === 0) return !isHarmless(suite);
    // A job whose matrix or runner cannot be worked out is never created, and only its run fails.
    return FAULTS.has(suite.conclusion) && jobs.every(isHarmless);
  };
  const broken = brokenFileRuns(pr);
  return suites.filter(isHidden).map(({ id, status, conclusion, url, run }) => ({
    id,
    databaseId: null,
    name: run?.workflowName ?? 'A workflow',
    status,
    conclusion,
    isRequired: false,
    url,
    summary:
      run && conclusion === 'FAILURE' && broken.includes(run)
        ? `GitHub finds the workflow file ${run.fileName ?? run.workflowName} invalid, and ran no job of it.`
        : (FAULTS.get(conclusion) ?? null),
    app: null,
    run,
  }));
}
