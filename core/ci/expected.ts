// What has yet to report on the head: what the base requires, and what the workflow files promise.
import { nameGlobs } from '../basics/patterns.ts';
import type { Settings } from '../model/settings.ts';
import type { CheckRow, Snapshot, WorkflowRun } from '../model/snapshot.ts';
import { githubContext, jobPredictor } from './actions/conditions.ts';
import { dependsOn, fileOf, findJob, isRunOf, knownFiles, type JobSource, type SourceFinder } from './actions/jobs.ts';
import type { WorkflowFile } from './actions/model.ts';
import { predictWorkflows, type Forecast } from './actions/predict.ts';
import { mentions } from './actions/steps.ts';
import { DRAFT_CONDITION, ranOnDraft, skipsDrafts } from './drafts.ts';
import { brokenFileRuns, wasSkipped } from './rows.ts';

/** A wait that rests on a prediction, and that a person may therefore waive. */
export interface Expectation {
  name: string;
  subject: string;
  kind: 'workflow' | 'after-draft' | 'protection';
}

export interface Outstanding {
  /** Required, and not reported. */
  missing: string[];
  expected: Expectation[];
  /** What will not run while the pull request is a draft. */
  deferred: string[];
  /** For the workflows whose run has not come. */
  forecasts: Forecast[];
}

export interface Reported {
  /** The rows that stand, whether they count or not. */
  current: CheckRow[];
  counted: CheckRow[];
  waiting: CheckRow[];
  /** Those that say nothing because they ran on a draft. */
  passedOver: CheckRow[];
  find: SourceFinder;
  /** It was seen to be a draft on this head. */
  wasDraft: boolean;
}

/** GitHub would merge in these states, so nothing that it requires is lacking. */
const UNBLOCKED = ['CLEAN', 'UNSTABLE', 'HAS_HOOKS'];

export function isRequiredRun({ protection }: Snapshot, run: WorkflowRun | null): boolean {
  return run !== null && (protection.requiredWorkflows ?? []).some((path) => isRunOf(run, { path, name: path }));
}

/** A commit status names no app, so for one of those GitHub's word is taken. */
export function meetsRequirement({ protection }: Snapshot, { name, appId, isRequired }: CheckRow): boolean {
  const apps = protection.requiredApps?.filter((one) => one.name === name) ?? [];
  if (apps.length === 0) return isRequired || protection.requiredChecks.includes(name);
  return appId === undefined ? isRequired : apps.some((one) => one.appId === appId);
}

export function findOutstanding(pr: Snapshot, settings: Settings, reported: Reported): Outstanding {
  const isIgnored = nameGlobs(settings.ignoreChecks);
  const runs = [...new Map([...pr.suites, ...pr.checks].flatMap(({ run }) => (run ? [[run.id, run]] : []))).values()];
  const ciStartedAt = pr.suites.length > 0 ? Math.min(...pr.suites.map(({ createdAt }) => createdAt)) : null;
  const leftDraft = !pr.isDraft && (reported.wasDraft || (pr.readyAt ?? -1) >= (ciStartedAt ?? pr.head.committedAt));
  const all = predictWorkflows(pr, { events: settings.checks.ciTriggerEvents, ciStartedAt, leftDraft }).filter(
    ({ file }) => !isIgnored(file.name) && !(file.jobs.length > 0 && file.jobs.every(({ name }) => isIgnored(name))),
  );
  const runsOf = ({ path }: WorkflowFile): WorkflowRun[] => runs.filter((run) => fileOf(pr, run)?.path === path);
  const counts = ({ id, event }: WorkflowRun): boolean =>
    settings.checks.ciTriggerEvents.includes(event) || reported.counted.some(({ run }) => run?.id === id);
  const forecasts = all.filter((one) => !runsOf(one.file).some((run) => fulfils(pr, one, run, counts(run))));

  const required = missingRequired(pr, reported, runs, all).filter(({ name }) => !isIgnored(name));
  const hasPassed = reported.counted.some(({ conclusion }) => conclusion === 'SUCCESS');
  // What starts on leaving draft is often a mere notice, so beside checks that have passed it is not counted on.
  const awaitingReady = hasPassed ? [] : forecasts.filter(({ awaitsReady }) => awaitsReady);
  const deferred = [
    ...(pr.isDraft ? reported.passedOver : []),
    ...required.filter(({ awaitsReady }) => awaitsReady),
    ...awaitingReady.map(({ file }) => file),
  ];

  const expected: Expectation[] = [
    ...forecasts.filter(({ prediction }) => prediction === 'will').map(({ file }) => expect(file, 'workflow')),
    ...(pr.isDraft ? [] : owedSinceDraft(pr, reported, all, runsOf)),
  ];
  if (pr.protection.isUnknown && !UNBLOCKED.includes(pr.mergeStateStatus)) {
    expected.push({ name: `whatever ${pr.base.name} requires`, subject: 'protection', kind: 'protection' });
  }
  return {
    missing: required.filter(({ awaitsReady }) => !awaitsReady).map(({ name }) => name),
    expected: [...new Map(expected.map((one) => [one.subject, one])).values()],
    deferred: [...new Set(deferred.map(({ name }) => name))],
    forecasts,
  };
}

/** A run for another event stands in for the one that is foreseen only if it counts, and leaves out none of its jobs. */
function fulfils(pr: Snapshot, { file, event, prediction }: Forecast, run: WorkflowRun, counts: boolean): boolean {
  if (prediction !== 'will' || event === null || run.event === event) return true;
  if (brokenFileRuns(pr).some(({ id }) => id === run.id)) return true;
  if (!counts) return false;
  const foreseen = jobPredictor(file, { github: githubContext(pr, event) });
  const inRun = jobPredictor(file, { github: githubContext(pr, run.event) });
  return !file.jobs.some((job) => inRun(job) === 'will-not' && foreseen(job) !== 'will-not');
}

function expect({ name, path }: Pick<WorkflowFile, 'name' | 'path'>, kind: Expectation['kind']): Expectation {
  return { name, subject: `workflow:${path}`, kind };
}

function missingRequired(
  pr: Snapshot,
  { current, waiting, find }: Reported,
  runs: WorkflowRun[],
  forecasts: Forecast[],
): { name: string; awaitsReady: boolean }[] {
  const met = new Set(current.filter((row) => meetsRequirement(pr, row)).map(({ name }) => name));
  const held = waiting.flatMap((row) => find(row) ?? []);
  const checks = pr.protection.requiredChecks
    .filter((name) => !met.has(name))
    .flatMap((name) => {
      const origins = forecasts.flatMap((forecast): [Forecast, JobSource][] => {
        const source = findJob(knownFiles(pr), forecast.file, name);
        return source ? [[forecast, source]] : [];
      });
      // A job has no row until those that it needs have ended, so this one waits for the same person.
      if (origins.some(([, source]) => held.some((need) => dependsOn(source, need)))) return [];
      const awaitsReady = origins.some(
        ([forecast, source]) => forecast.awaitsReady || (forecast.prediction === 'will' && skipsDrafts(pr, source)),
      );
      return [{ name, awaitsReady: pr.isDraft && awaitsReady }];
    });
  const workflows = (pr.protection.requiredWorkflows ?? []).flatMap((path) => {
    const own = forecasts.find(({ file }) => file.path === path);
    const hasRun = runs.some((run) => isRunOf(run, own?.file ?? { path, name: path }));
    return hasRun ? [] : [{ name: path, awaitsReady: own?.awaitsReady ?? false }];
  });
  return [...checks, ...workflows];
}

/** The workflows whose only run was on the draft, and passed over it. */
function owedSinceDraft(
  pr: Snapshot,
  { counted, passedOver }: Reported,
  forecasts: Forecast[],
  runsOf: (file: WorkflowFile) => WorkflowRun[],
): Expectation[] {
  const isFromDraft = (run: WorkflowRun | null): boolean => run !== null && ranOnDraft(pr, run);
  const startsAgain = forecasts
    .filter(
      ({ file, event, prediction }) =>
        prediction === 'will' && file.on[event ?? '']?.types?.includes('ready_for_review'),
    )
    .map(({ file }) => file)
    .filter((file) => runsOf(file).length > 0 && runsOf(file).every(isFromDraft))
    .filter((file) => file.jobs.some((job) => mentions(job, DRAFT_CONDITION)));
  // Whatever the files say, or where there are none.
  const wasAllSkipped = counted.every((row) => wasSkipped(row) && isFromDraft(row.run));
  const skipped = (wasAllSkipped ? counted : passedOver).flatMap(({ run }) =>
    run ? [fileOf(pr, run) ?? { name: run.workflowName, path: run.workflowName }] : [],
  );
  return [...startsAgain, ...skipped].map((file) => expect(file, 'after-draft'));
}
