import { WorkflowExecutionAlreadyStartedError, WorkflowNotFoundError } from '@temporalio/client';
import { ApplicationFailure, ApplicationFailureCategory } from '@temporalio/common';
import { applyLayers } from '../../config/layers.ts';
import { GitHubError } from '../../core/api/github-error.ts';
import { pullRequestName, repoName, type PullRequestRef, type RepoRef } from '../../core/model/refs.ts';
import { actsSince, standingAct, type Act, type Candidate, type EndedRun } from '../../core/repository/acts.ts';
import type { Verdicts } from '../../core/repository/candidates.ts';
import { numbersIn, type ByNumber } from '../../core/repository/memory.ts';
import type { ReadFailure } from '../../core/repository/schedule.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { readCandidates } from '../../github/repository/candidates.ts';
import { createPermissions } from '../../github/repository/permissions.ts';
import {
  NOT_A_SERVICE,
  PULL_REQUEST_WORKFLOW,
  pullRequestStart,
  pullRequestWorkflowId,
  repositoryWorkflowId,
} from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';
import { createRepositoryConfigReader } from '../repository-config.ts';
import { running } from '../running.ts';
import { isListed, orFailure, type Names } from './shared.ts';

interface EnrolRequest extends Names {
  hasSentWebhooks: boolean;
  /** The pull requests to look at, each with its mark. */
  marks: ByNumber<number>;
}

export function createEnrolment(context: ActivityContext): {
  /** Null when this service has nothing to do with the repository. */
  enrol(request: EnrolRequest): Promise<Verdicts | { failure: ReadFailure } | null>;
} {
  const { github, temporal, log } = context;
  const readConfig = createRepositoryConfigReader(github);
  const permissions = createPermissions(github);

  async function enrolAll({ repo, formerNames, marks }: EnrolRequest): Promise<Verdicts> {
    const { repository, candidates } = await readCandidates(github.for(repo), repo, numbersIn(marks));
    if (repositoryWorkflowId(repository.repo) !== repositoryWorkflowId(repo)) {
      throw new GitHubError('stale', `${repoName(repo)} is now ${repoName(repository.repo)}.`);
    }
    // A broken file sets nothing, so the operator's rules apply. Each pull request then reports the fault.
    const { enroll } = applyLayers(context.settings, (await readConfig(repo, repository.configFile)).layer);
    const gone = numbersIn(marks).filter((number) => !candidates.some((pr) => pr.number === number));
    const verdicts: Verdicts = { marks: Object.fromEntries(gone.map((number) => [number, null])), running: [] };

    async function judge(candidate: Candidate): Promise<void> {
      const { number } = candidate;
      const mark = marks[number] ?? 0;
      const pr = await withWritersOnly(repo, await withoutOutsidersLabel(repo, candidate, enroll.label), mark);
      const acts = actsSince(mark, pr, enroll);
      if (acts.length === 0) return;
      const lastRun = await findLastRun([...formerNames, repo].map((name) => ({ ...name, number })));
      if (lastRun === 'running') return void verdicts.running.push(number);
      const act = standingAct(acts, pr, lastRun);
      if (act) await start({ ...repository.repo, number }, act);
      verdicts.marks[number] = Math.max(...acts.map(({ at }) => at));
    }

    if (!repository.isArchived) await Promise.all(candidates.map(judge));
    return verdicts;
  }

  async function withWritersOnly(repo: RepoRef, pr: Candidate, mark: number): Promise<Candidate> {
    const logins = new Set(pr.timeline.flatMap((one) => ('by' in one && one.at > mark ? [one.by] : [])));
    for (const login of logins) if (!(await permissions.canWrite(repo, login, { fresh: true }))) logins.delete(login);
    return { ...pr, timeline: pr.timeline.filter((one) => !('by' in one) || logins.has(one.by)) };
  }

  /** The triage role may add labels, but may not push. An App that labels was installed by somebody who may. */
  async function withoutOutsidersLabel(repo: RepoRef, pr: Candidate, label: string): Promise<Candidate> {
    const isIt = (name: string): boolean => name.toLowerCase() === label.toLowerCase();
    const added = pr.labelings.findLast((one) => isIt(one.label));
    if (!added || added.isBot || !pr.labels.some(isIt)) return pr;
    const mayWrite = added.by !== null && (await permissions.canWrite(repo, added.by));
    return mayWrite ? pr : { ...pr, labels: pr.labels.filter((name) => !isIt(name)) };
  }

  /** Oldest name first: a workflow starts its successor before it ends, so one of them is seen to run. */
  async function findLastRun(refs: PullRequestRef[]): Promise<EndedRun | 'running' | null> {
    let last: EndedRun | null = null;
    for (const ref of refs) {
      const run = await describeRun(pullRequestWorkflowId(ref));
      if (run === 'running') return run;
      if (run && run.endedAt >= (last?.endedAt ?? 0)) last = run;
    }
    return last;
  }

  async function describeRun(workflowId: string): Promise<EndedRun | 'running' | null> {
    try {
      const { status, closeTime, runId } = await temporal.workflow.getHandle(workflowId).describe();
      if (!closeTime || status.name === 'CONTINUED_AS_NEW') return 'running';
      const handle = temporal.workflow.getHandle<() => Promise<PullRequestState>>(workflowId, runId);
      const state = status.name === 'COMPLETED' ? await handle.result() : null;
      // It closes a moment after it has decided to, and has not seen a request that came in between.
      return { endedAt: state?.timeline.at(-1)?.at ?? closeTime.getTime(), state };
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return null;
      throw error;
    }
  }

  async function start(ref: PullRequestRef, { enrolment }: Act): Promise<void> {
    try {
      await temporal.workflow.start(PULL_REQUEST_WORKFLOW, pullRequestStart({ ref, enrolment }));
      log.info({ pr: pullRequestName(ref), enrolment }, 'Enrolled a pull request');
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
  }

  return {
    async enrol(request) {
      if (!context.isService) {
        // A retry may reach a service that shares the task queue with this worker.
        const category = ApplicationFailureCategory.BENIGN;
        throw ApplicationFailure.create({ type: NOT_A_SERVICE, message: 'Only a service enrols.', category });
      }
      if (!request.hasSentWebhooks && !isListed(context, request)) return null;
      return running(context, () => orFailure(context, request, () => enrolAll(request)));
    },
  };
}
