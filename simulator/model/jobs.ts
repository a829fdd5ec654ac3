/** Check suites, check runs and commit statuses: making them and moving them on. */
import { accountOf } from './accounts.ts';
import { suitesOn, suiteStatus } from './checks.ts';
import type { Job, JobPlan, JobState } from './options.ts';
import type { Account, CheckRun, Repo, Status, Suite, WorldEvent } from './types.ts';
import { after, identity, register, timestamp } from './world.ts';

export const ACTIONS_APP = 'github-actions';

export interface Place {
  repo: Repo;
  sha: string;
  branch: string;
}

function checksAt({ repo, sha }: Place): { suites: Suite[]; statuses: Map<string, Status> } {
  const checks = repo.checks.get(sha) ?? { suites: [], statuses: new Map() };
  repo.checks.set(sha, checks);
  return checks;
}

export function createSuite(place: Place, appSlug: string, ageMs = 0): Suite {
  const { world } = place.repo;
  const suite = register<Suite>(world, {
    ...identity(world, 'CheckSuite'),
    repository: place.repo,
    sha: place.sha,
    branchName: place.branch,
    appSlug,
    createdAt: timestamp(world, ageMs),
    updatedAt: timestamp(world, ageMs),
    checkRuns: [],
    verdict: null,
    unborn: [],
    workflowRun: null,
  });
  checksAt(place).suites.push(suite);
  return suite;
}

export function suiteOfApp(place: Place, appSlug: string): Suite {
  return suitesOn(place.repo, place.sha).find((suite) => suite.appSlug === appSlug) ?? createSuite(place, appSlug);
}

export function announceSuite(suite: Suite, event: Pick<WorldEvent, 'name' | 'action' | 'check'>): void {
  const { world } = suite.repository;
  world.announce({ ...event, suite, repo: suite.repository, by: accountOf(world, `${suite.appSlug}[bot]`) });
}

export function announceIfComplete(suite: Suite): void {
  if (suiteStatus(suite) !== 'COMPLETED') return;
  announceSuite(suite, { name: 'check_suite', action: 'completed' });
  if (suite.workflowRun) announceSuite(suite, { name: 'workflow_run', action: 'completed' });
}

/** All are queued before any starts, so that a quick job does not complete the suite. */
export function addJobs(suite: Suite, jobs: [string, Job][]): CheckRun[] {
  const names = jobs.map(([name]) => name);
  const queued = jobs.flatMap(([name, job]) => {
    if (typeof job === 'string' || !job.needs?.some((need) => names.includes(need))) {
      return [{ check: queueJob(suite, name), job }];
    }
    suite.unborn.push([name, job]);
    return [];
  });
  for (const { check, job } of queued) setJob(check, job);
  return queued.map(({ check }) => check);
}

function startUnborn(suite: Suite): void {
  const hasEnded = (need: string): boolean =>
    suite.checkRuns.some(({ name, status }) => name === need && status === 'COMPLETED');
  const due = suite.unborn.filter(([, { needs = [] }]) => needs.every(hasEnded));
  suite.unborn = suite.unborn.filter((job) => !due.includes(job));
  addJobs(suite, due);
}

function queueJob(suite: Suite, name: string): CheckRun {
  const { world } = suite.repository;
  const check = register<CheckRun>(world, {
    ...identity(world, 'CheckRun'),
    repository: suite.repository,
    checkSuite: suite,
    name,
    status: 'QUEUED',
    conclusion: null,
    startedAt: null,
    completedAt: null,
    attempt: suite.workflowRun?.runAttempt ?? 1,
    plan: {},
  });
  suite.checkRuns.push(check);
  announceSuite(suite, { name: 'check_run', action: 'created', check });
  if (suite.workflowRun) announceSuite(suite, { name: 'workflow_job', action: 'queued', check });
  return check;
}

export function setJob(check: CheckRun, job: Job): void {
  const plan: JobPlan = typeof job === 'string' ? { conclusion: job } : { ...job };
  const { conclusion = 'success', durationMs } = plan;
  check.plan = plan;
  if (durationMs) moveJob(check, 'running');
  after(check.repository.world, durationMs, () => {
    // It may have been cancelled or set again in the meantime.
    if (check.plan === plan) moveJob(check, conclusion);
  });
}

function moveJob(check: CheckRun, state: JobState): void {
  const suite = check.checkSuite;
  const now = timestamp(suite.repository.world);
  const isDone = state !== 'running' && state !== 'queued' && state !== 'waiting';
  check.status = isDone
    ? 'COMPLETED'
    : state === 'running'
      ? 'IN_PROGRESS'
      : state === 'waiting'
        ? 'WAITING'
        : 'QUEUED';
  check.conclusion = isDone ? state.toUpperCase() : null;
  check.startedAt = state === 'queued' ? null : (check.startedAt ?? now);
  check.completedAt = isDone ? now : null;
  suite.updatedAt = now;
  if (state === 'queued') return;
  if (suite.workflowRun) announceSuite(suite, { name: 'workflow_job', action: check.status.toLowerCase(), check });
  if (!isDone) return;
  announceSuite(suite, { name: 'check_run', action: 'completed', check });
  announceIfComplete(suite);
  startUnborn(suite);
}

export function setStatus(
  place: Place,
  report: { context: string; state: string; description?: string; targetUrl?: string },
  by: Account,
): void {
  const { repo, sha } = place;
  const { context, state, description = null, targetUrl = null } = report;
  const status: Status = {
    ...identity(repo.world, 'StatusContext'),
    repository: repo,
    sha,
    context,
    state: state.toUpperCase(),
    description,
    targetUrl,
    createdAt: timestamp(repo.world),
    creator: by,
  };
  checksAt(place).statuses.set(context, status);
  const extra = { id: status.databaseId, sha, context, state, description, target_url: targetUrl, branches: [] };
  repo.world.announce({ name: 'status', repo, by, extra: { ...extra, name: repo.nameWithOwner, commit: { sha } } });
}
