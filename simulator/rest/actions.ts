import { rulesOf } from '../graphql/resolvers/protection.ts';
import { failure, json, type SimulatedResponse } from '../http/call.ts';
import { logLink } from '../http/logs.ts';
import { authorize, forbidden } from '../model/accounts.ts';
import { contextsOn, outcomeOf, runsOn, suitesOn } from '../model/checks.ts';
import { cancelRun, rerun, runScript, startRun, workflowsOn } from '../model/ci.ts';
import { annotationsOf } from '../model/job-output.ts';
import { addJobs, setJob, setStatus, suiteOfApp } from '../model/jobs.ts';
import type { JobPlan, JobState } from '../model/options.ts';
import { found } from '../model/refusal.ts';
import { protectionOf, pullsOf, readFile, resolveRevision, tipOf } from '../model/repos.ts';
import type { CheckRun, Repo, Run, Status } from '../model/types.ts';
import { listWorkflows } from '../model/workflows.ts';
import { after, findByDatabaseId, type NodeOf } from '../model/world.ts';
import { recordWrite } from '../model/writes.ts';
import { checkRunShape, jobShape, runShape, statusShape, workflowShape } from './check-shapes.ts';
import { NO_CONTENT, page, required, type RestRequest, type Routes, write } from './route.ts';

interface CheckBody {
  name?: string;
  head_sha?: string;
  status?: string;
  conclusion?: JobState;
  output?: { title?: string; summary?: string };
}

function find<Name extends 'WorkflowRun' | 'CheckRun'>(request: RestRequest, type: Name): NodeOf<Name> {
  const { repo, world } = request;
  const node = findByDatabaseId(world, type, Number(request.param('id')));
  return found((node as Run | CheckRun | undefined)?.repository === repo ? node : undefined);
}

/** Fine-grained tokens have no permission that covers checks. */
function checksOnly(request: RestRequest): RestRequest {
  if (request.token.isFineGrained) throw forbidden(request.token);
  return request;
}

function controlRun(
  kind: string,
  status: number,
  control: (run: Run) => unknown,
): (request: RestRequest) => SimulatedResponse {
  return (request) => {
    const run = find(request, 'WorkflowRun');
    const details = { runId: run.databaseId, attempt: run.runAttempt, sha: run.checkSuite.sha };
    authorize(request.token, 'write', request.repo);
    recordWrite(request.token, kind, run.pull ?? request.repo, details, () => control(run));
    return json(status, {});
  };
}

function planOf({ status, conclusion, output }: CheckBody): JobPlan {
  return {
    conclusion: conclusion ?? (status === 'in_progress' ? 'running' : 'queued'),
    title: output?.title,
    summary: output?.summary,
  };
}

function statusesOn(repo: Repo, sha: string): Status[] {
  return contextsOn(repo, sha).filter((context) => context.__typename === 'StatusContext');
}

function listRuns(request: RestRequest): SimulatedResponse {
  const { repo, incoming } = request;
  const query = incoming.url.searchParams;
  const sha = query.get('head_sha');
  const allows = (name: string, value: string): boolean => (query.get(name) ?? value) === value;
  const runs = (sha ? [sha] : [...repo.checks.keys()])
    .flatMap((each) => runsOn(repo, each))
    .filter((run) => allows('event', run.event) && allows('branch', run.checkSuite.branchName))
    .sort((a, b) => b.databaseId - a.databaseId);
  return page(request, runs, runShape, 'workflow_runs');
}

/** Runs the scripted workflow of that name, or else a passing job for a workflow file that is on the branch. */
function dispatch(request: RestRequest<{ ref?: string; inputs?: Record<string, string> }>): SimulatedResponse {
  const { repo } = request;
  const event = 'workflow_dispatch';
  const workflow = request.param('workflow');
  const branch = required(request.body.ref, 'ref');
  const place = { repo, branch, sha: tipOf(repo, branch) };
  const script = workflowsOn(repo, event).find((candidate) => candidate.workflow === workflow)?.script;
  const file = readFile(repo, place.sha, `.github/workflows/${workflow}`);
  found(script ?? file);
  const title = /^run-name: (.+)$/m
    .exec(String(file))?.[1]
    ?.replace(/\$\{\{ inputs\.(\w+) \}\}/g, (_, name: string) => request.body.inputs?.[name] ?? '');
  write(request, 'dispatch', repo, () =>
    after(repo.world, repo.settings.ciDelayMs, () => {
      const plan = script ? runScript(script, place, event, 1) : { run: 'success' as const };
      if (plan) startRun(place, plan, { workflow, title, event, script });
    }),
  );
  return NO_CONTENT;
}

export const ACTIONS_ROUTES: Routes = {
  'GET /repos/{owner}/{repo}/actions/runs': listRuns,
  'GET /repos/{owner}/{repo}/actions/runs/{id}': (request) => json(200, runShape(find(request, 'WorkflowRun'))),
  'GET /repos/{owner}/{repo}/actions/runs/{id}/jobs': (request) => {
    const { earlierJobs, checkSuite } = find(request, 'WorkflowRun');
    const earlier = request.incoming.url.searchParams.get('filter') === 'all' ? earlierJobs : [];
    return page(request, [...earlier, ...checkSuite.checkRuns], jobShape, 'jobs');
  },
  'POST /repos/{owner}/{repo}/actions/runs/{id}/rerun-failed-jobs': controlRun('rerun-failed-jobs', 201, (run) =>
    rerun(run, 'failed'),
  ),
  'POST /repos/{owner}/{repo}/actions/runs/{id}/rerun': controlRun('rerun', 201, (run) => rerun(run, 'all')),
  'POST /repos/{owner}/{repo}/actions/runs/{id}/cancel': controlRun('cancel', 202, cancelRun),
  'GET /repos/{owner}/{repo}/actions/jobs/{id}': (request) => {
    const job = find(request, 'CheckRun');
    found(job.checkSuite.workflowRun);
    return json(200, jobShape(job));
  },
  'GET /repos/{owner}/{repo}/actions/jobs/{id}/logs': (request) => {
    const job = find(request, 'CheckRun');
    if (job.status !== 'COMPLETED' || !job.checkSuite.workflowRun) return failure(404, 'Not Found');
    return job.plan.logExpired ? failure(410, 'Gone') : { status: 302, headers: { location: logLink(job) } };
  },
  'GET /repos/{owner}/{repo}/actions/workflows': (request) =>
    page(request, listWorkflows(request.repo), workflowShape, 'workflows'),
  'GET /repos/{owner}/{repo}/rules/branches/{branch+}': (request) =>
    page(request, rulesOf(protectionOf(request.repo, request.param('branch'))), ({ type }) => ({
      type: type.toLowerCase(),
    })),
  'POST /repos/{owner}/{repo}/actions/workflows/{workflow}/dispatches': dispatch,

  'GET /repos/{owner}/{repo}/check-runs/{id}': (request) =>
    json(200, checkRunShape(find(checksOnly(request), 'CheckRun'))),
  'GET /repos/{owner}/{repo}/check-runs/{id}/annotations': (request) =>
    page(request, annotationsOf(find(checksOnly(request), 'CheckRun')), ({ level, line, ...rest }) => ({
      ...rest,
      annotation_level: level,
      start_line: line,
      end_line: line,
    })),
  'GET /repos/{owner}/{repo}/commits/{ref+}/check-runs': (request) => {
    const suites = suitesOn(checksOnly(request).repo, found(resolveRevision(request.repo, request.param('ref'))));
    return page(
      request,
      suites.flatMap((suite) => suite.checkRuns),
      checkRunShape,
      'check_runs',
    );
  },
  'GET /repos/{owner}/{repo}/commits/{ref+}/status': (request) => {
    const sha = found(resolveRevision(request.repo, request.param('ref')));
    const statuses = statusesOn(request.repo, sha);
    const state = statuses.length === 0 ? 'pending' : outcomeOf(statuses).toLowerCase();
    return page(request, statuses, statusShape, 'statuses', { sha, state });
  },
  'GET /repos/{owner}/{repo}/commits/{ref+}/statuses': (request) => {
    const sha = found(resolveRevision(request.repo, request.param('ref')));
    return page(request, statusesOn(request.repo, sha).reverse(), statusShape);
  },
  'POST /repos/{owner}/{repo}/statuses/{sha}': (request: RestRequest<{ state?: string; context?: string }>) => {
    const { repo, body, by } = request;
    const place = { repo, sha: found(resolveRevision(repo, request.param('sha'))), branch: repo.defaultBranch };
    const report = { context: body.context ?? 'default', state: required(body.state, 'state') };
    write(request, 'createStatus', repo, () => setStatus(place, report, by));
    return json(201, report);
  },
  'POST /repos/{owner}/{repo}/check-runs': (request: RestRequest<CheckBody>) => {
    const { repo, body, by } = request;
    const [name, sha] = [required(body.name, 'name'), required(body.head_sha, 'head_sha')];
    const branch = pullsOf(repo).find((pull) => pull.headRefOid === sha)?.headRefName ?? repo.defaultBranch;
    const add = (): CheckRun[] =>
      addJobs(suiteOfApp({ repo, sha, branch }, by.login.replace('[bot]', '')), [[name, planOf(body)]]);
    return json(201, write(checksOnly(request), 'createCheckRun', repo, add).map(checkRunShape)[0]);
  },
  'PATCH /repos/{owner}/{repo}/check-runs/{id}': (request: RestRequest<CheckBody>) => {
    const check = find(checksOnly(request), 'CheckRun');
    write(request, 'updateCheckRun', request.repo, () => setJob(check, planOf(request.body)));
    return json(200, checkRunShape(check));
  },
};
