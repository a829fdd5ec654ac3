/** Workflow runs: what starts them, and rerunning and cancelling them. */
import { readCommit } from '../git/commits.ts';
import { listFiles } from '../git/trees.ts';
import { ACTIONS_BOT } from './accounts.ts';
import { contextsOn, passes, runsOn, suiteStatus } from './checks.ts';
import { hasConflicts } from './gate.ts';
import {
  ACTIONS_APP,
  addJobs,
  announceIfComplete,
  announceSuite,
  createSuite,
  type Place,
  setJob,
  suiteOfApp,
} from './jobs.ts';
import type { CiScript, Job, RunPlan, Trigger } from './options.ts';
import { Refusal } from './refusal.ts';
import type { Account, Pull, Repo, Run } from './types.ts';
import { isDisabled, workflowNamed } from './workflows.ts';
import { after, identity, register } from './world.ts';

const DEFAULT_WORKFLOW = 'CI';
const DEFAULT_TRIGGERS: Trigger[] = ['pull_request', 'push'];
const EVENTS: Partial<Record<Trigger, string>> = {
  ready_for_review: 'pull_request',
  edited: 'pull_request',
  branch_push: 'push',
};
const RERUN_WINDOW_MS = 30 * 86_400_000;
const MAX_RERUNS = 50;
const VERDICTS = {
  startup_failure: 'STARTUP_FAILURE',
  action_required: 'ACTION_REQUIRED',
  invalid_file: 'FAILURE',
} as const;

export interface RunPlace extends Place {
  pull?: Pull;
  isDraft?: boolean;
}

export interface RunOptions {
  workflow?: string;
  title?: string;
  event?: string;
  ageMs?: number;
  retryable?: boolean;
  script?: CiScript;
}

export function placeOf(pull: Pull, sha = pull.headRefOid): RunPlace {
  return { repo: pull.repository, sha, branch: pull.headRefName, pull, isDraft: pull.isDraft };
}

export function triggerOnPull(pull: Pull, trigger: 'pull_request' | 'ready_for_review' | 'edited', by: Account): void {
  const { repository: repo } = pull;
  if (trigger === 'pull_request') triggerWorkflows(placeOf(pull), 'pull_request_target');
  if (workflowsOn(repo, trigger).length === 0 || hasConflicts(pull)) return;
  const needsApproval = by.login === ACTIONS_BOT || (pull.headRepository !== repo && !!repo.settings.approveForkRuns);
  triggerWorkflows(placeOf(pull), trigger, needsApproval);
}

export function workflowsOn(repo: Repo, trigger: Trigger): { workflow: string; script: CiScript }[] {
  const { ci, workflows } = repo.settings;
  const all: NonNullable<typeof workflows> = { ...(ci && { [DEFAULT_WORKFLOW]: { script: ci } }), ...workflows };
  return Object.entries(all)
    .filter(([, { on = DEFAULT_TRIGGERS }]) => on.includes(trigger))
    .map(([workflow, { script }]) => ({ workflow, script }));
}

export function triggerWorkflows(place: RunPlace, trigger: Trigger, needsApproval = false): void {
  const event = EVENTS[trigger] ?? trigger;
  for (const { workflow, script } of workflowsOn(place.repo, trigger)) {
    if (isDisabled(workflowNamed(place.repo, workflow, place.sha))) continue;
    after(place.repo.world, place.repo.settings.ciDelayMs, () => {
      const plan = needsApproval ? 'action_required' : runScript(script, place, event, 1);
      if (plan) startRun(place, plan, { workflow, event, script });
    });
  }
}

export function runScript(script: CiScript, place: RunPlace, event: string, attempt: number): RunPlan | null {
  const { repo, sha, branch, pull, isDraft = false } = place;
  const entries = listFiles(repo.objects, readCommit(repo.objects, sha).tree);
  // A submodule's entry names a commit that is not here.
  const files = Object.fromEntries(
    entries.map(([path, { oid }]) => [path, repo.objects.find(oid)?.content.toString() ?? '']),
  );
  return script({ files, attempt, sha, branch, event, number: pull?.number, isDraft });
}

export function startRun(place: RunPlace, plan: RunPlan, options: RunOptions = {}): Run {
  const { repo, pull } = place;
  const suite = createSuite(place, ACTIONS_APP, options.ageMs);
  const run = register<Run>(repo.world, {
    ...identity(repo.world, 'WorkflowRun'),
    repository: repo,
    checkSuite: suite,
    workflow: workflowNamed(repo, options.workflow ?? DEFAULT_WORKFLOW, place.sha),
    title: options.title,
    // An invalid file has no triggers to go by.
    event: plan === 'invalid_file' ? 'push' : (options.event ?? (pull ? 'pull_request' : 'push')),
    runAttempt: 1,
    wasDraft: place.isDraft ?? false,
    pull,
    script: options.script,
    isRetryable: options.retryable ?? true,
    earlierJobs: [],
  });
  suite.workflowRun = run;
  announceSuite(suite, { name: 'workflow_run', action: 'requested' });
  carryOut(run, plan);
  return run;
}

function carryOut({ checkSuite: suite }: Run, plan: RunPlan): void {
  if (typeof plan === 'string') {
    suite.verdict = VERDICTS[plan];
    return announceIfComplete(suite);
  }
  suite.verdict = null;
  announceSuite(suite, { name: 'workflow_run', action: 'in_progress' });
  addJobs(suite, Object.entries(plan));
}

function replan(run: Run): RunPlan {
  const { repository: repo, checkSuite, pull, script } = run;
  const place = { repo, sha: checkSuite.sha, branch: checkSuite.branchName, pull, isDraft: run.wasDraft };
  return (script && runScript(script, place, run.event, run.runAttempt)) ?? {};
}

export function approveRuns({ repo, sha }: Place): void {
  for (const run of runsOn(repo, sha)) if (run.checkSuite.verdict === 'ACTION_REQUIRED') carryOut(run, replan(run));
}

/** Gives the names of the jobs that run again. */
export function rerun(run: Run, which: 'all' | 'failed'): string[] {
  const suite = run.checkSuite;
  const again = suite.checkRuns.filter((check) => which === 'all' || !passes(check));
  // The loop also visits the jobs that it adds.
  for (const { name } of again) {
    again.push(...suite.checkRuns.filter((check) => check.plan.needs?.includes(name) && !again.includes(check)));
  }
  if (suiteStatus(suite) !== 'COMPLETED') throw new Refusal('FORBIDDEN', 'This workflow is already running');
  if (Date.now() - Date.parse(suite.createdAt) > RERUN_WINDOW_MS) {
    throw new Refusal('FORBIDDEN', 'Unable to retry this workflow run because it was created over a month ago');
  }
  if (!run.isRetryable || again.length === 0 || run.runAttempt > MAX_RERUNS) {
    throw new Refusal('FORBIDDEN', 'This workflow run cannot be retried');
  }
  run.runAttempt++;
  run.earlierJobs.push(...again);
  suite.checkRuns = suite.checkRuns.filter((check) => !again.includes(check));
  const plan = replan(run);
  const names = again.map((check) => check.name);
  carryOut(
    run,
    typeof plan === 'string' ? plan : Object.fromEntries(names.map((name) => [name, plan[name] ?? 'running'])),
  );
  return names;
}

export function cancelRun({ checkSuite: suite }: Run): void {
  if (suiteStatus(suite) === 'COMPLETED') {
    throw new Refusal('UNPROCESSABLE', 'Cannot cancel a workflow run that is completed.', 409);
  }
  for (const check of suite.checkRuns) if (check.status !== 'COMPLETED') setJob(check, 'cancelled');
}

export interface CheckSource {
  workflow?: string;
  app?: string;
}

/** Sets the newest check of that name, or adds one. */
export function setCheck(place: RunPlace, name: string, job: Job, { workflow, app }: CheckSource): void {
  const known = contextsOn(place.repo, place.sha)
    .filter((context) => context.__typename === 'CheckRun')
    .filter((check) => check.name === name && (!app || check.checkSuite.appSlug === app))
    .find((check) => !workflow || check.checkSuite.workflowRun?.workflow.name === workflow);
  if (known) return setJob(known, job);
  const suite = app
    ? suiteOfApp(place, app)
    : runsOn(place.repo, place.sha).findLast(
        (run) => run.workflow.name === (workflow ?? DEFAULT_WORKFLOW) && !run.checkSuite.verdict,
      )?.checkSuite;
  if (suite) addJobs(suite, [[name, job]]);
  else startRun(place, { [name]: job }, { workflow });
}
