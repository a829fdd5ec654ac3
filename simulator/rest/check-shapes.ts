/** Checks and Actions as REST and webhooks spell them. */
import { suiteConclusion, suiteStatus } from '../model/checks.ts';
import { annotationsOf, stepsOf } from '../model/job-output.ts';
import { openPullsFrom } from '../model/repos.ts';
import type { CheckRun, Run, Status, Suite, Workflow } from '../model/types.ts';
import { urlOf } from '../model/urls.ts';
import { isDisabled } from '../model/workflows.ts';
import { apiUrl, ids, repoShape, type Shape } from './shapes.ts';

function progress(work: Pick<CheckRun, 'name' | 'status' | 'conclusion' | 'startedAt' | 'completedAt'>): Shape {
  return {
    name: work.name,
    status: work.status.toLowerCase(),
    conclusion: work.conclusion?.toLowerCase() ?? null,
    started_at: work.startedAt,
    completed_at: work.completedAt,
  };
}

/** GitHub looks the branch up in the repository itself, so a fork's pull request is never listed. */
function pullsOn({ repository: repo, branchName, workflowRun }: Suite): Shape[] {
  if (workflowRun?.pull && workflowRun.pull.headRepository !== repo) return [];
  const brief = { id: repo.databaseId, name: repo.name, url: apiUrl(repo) };
  return openPullsFrom(repo, branchName).map((pull) => ({
    id: pull.databaseId,
    number: pull.number,
    url: apiUrl(repo, `/pulls/${pull.number}`),
    head: { ref: pull.headRefName, sha: pull.headRefOid, repo: brief },
    base: { ref: pull.baseRefName, sha: pull.baseRefOid, repo: brief },
  }));
}

export function suiteShape(suite: Suite): Shape {
  return {
    ...ids(suite),
    head_sha: suite.sha,
    head_branch: suite.branchName,
    status: suiteStatus(suite).toLowerCase(),
    conclusion: suiteConclusion(suite)?.toLowerCase() ?? null,
    pull_requests: pullsOn(suite),
    app: { slug: suite.appSlug },
    created_at: suite.createdAt,
    updated_at: suite.updatedAt,
  };
}

export function workflowShape(workflow: Workflow): Shape {
  const { name, path } = workflow;
  return { ...ids(workflow), name, path, state: isDisabled(workflow) ? 'disabled_manually' : 'active' };
}

export function runShape(run: Run): Shape {
  const { repository: repo, checkSuite } = run;
  return {
    ...suiteShape(checkSuite),
    ...ids(run),
    app: undefined,
    name: run.workflow.name,
    path: run.workflow.path,
    display_title: run.title ?? run.workflow.name,
    event: run.event,
    run_attempt: run.runAttempt,
    run_started_at: checkSuite.createdAt,
    workflow_id: run.workflow.databaseId,
    check_suite_id: checkSuite.databaseId,
    check_suite_node_id: checkSuite.id,
    url: apiUrl(repo, `/actions/runs/${run.databaseId}`),
    html_url: urlOf(run),
    repository: repoShape(repo),
    head_repository: repoShape(run.pull?.headRepository ?? repo),
  };
}

export function checkRunShape(check: CheckRun): Shape {
  const { checkSuite, plan } = check;
  return {
    ...ids(check),
    ...progress(check),
    head_sha: checkSuite.sha,
    html_url: urlOf(check),
    details_url: urlOf(check),
    output: {
      title: plan.title ?? null,
      summary: plan.summary ?? null,
      annotations_count: annotationsOf(check).length,
    },
    check_suite: suiteShape(checkSuite),
    app: { slug: checkSuite.appSlug },
    pull_requests: pullsOn(checkSuite),
  };
}

export function jobShape(check: CheckRun): Shape {
  const { workflowRun, sha, branchName } = check.checkSuite;
  return {
    ...ids(check),
    ...progress(check),
    run_id: workflowRun?.databaseId,
    run_attempt: check.attempt,
    workflow_name: workflowRun?.workflow.name,
    head_sha: sha,
    head_branch: branchName,
    html_url: urlOf(check),
    check_run_url: apiUrl(check.repository, `/check-runs/${check.databaseId}`),
    steps: stepsOf(check).map((step) => ({ ...progress(step), number: step.number })),
  };
}

export function statusShape(status: Status): Shape {
  const { context, state, description, targetUrl, createdAt } = status;
  return {
    ...ids(status),
    context,
    state: state.toLowerCase(),
    description,
    target_url: targetUrl,
    created_at: createdAt,
  };
}
