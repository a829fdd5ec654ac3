import { forbidden } from '../../model/accounts.ts';
import {
  appIdOf,
  type Context as Row,
  isRequiredOn,
  outcomeOf,
  stateOf,
  suiteConclusion,
  suiteStatus,
} from '../../model/checks.ts';
import { annotationsOf, stepsOf } from '../../model/job-output.ts';
import { found, Refusal } from '../../model/refusal.ts';
import { findPull } from '../../model/repos.ts';
import type * as Model from '../../model/types.ts';
import { urlOf } from '../../model/urls.ts';
import { isDisabled } from '../../model/workflows.ts';
import { type Context, type Fields, nodeOfType } from '../context.ts';
import { objectAt } from './git.ts';

function countByState(rows: Row[]): { state: string; count: number }[] {
  const states = rows.map(stateOf);
  return [...new Set(states)].sort().map((state) => ({ state, count: states.filter((each) => each === state).length }));
}

export const StatusCheckRollup: Fields<{ rows: Row[] }> = {
  // Superseded rows count here, although the merge gate passes over them.
  state: ({ rows }) => outcomeOf(rows),
  contexts: ({ rows }, _args, { token }) => {
    const checkRuns = rows.filter((row) => row.__typename === 'CheckRun');
    const statuses = rows.filter((row) => row.__typename === 'StatusContext');
    return {
      items: token.isFineGrained ? [...checkRuns.map(() => forbidden(token)), ...statuses] : rows,
      checkRunCount: checkRuns.length,
      checkRunCountsByState: countByState(checkRuns),
      statusContextCount: statuses.length,
      statusContextCountsByState: countByState(statuses),
    };
  },
};

function isRequired(row: Row, args: { pullRequestNumber?: number; pullRequestId?: string }, context: Context): boolean {
  const { pullRequestNumber: number, pullRequestId: id } = args;
  if (!id && !number) throw new Refusal('UNPROCESSABLE', 'A pull request ID or pull request number is required.');
  const pull = id ? nodeOfType(context, id, 'PullRequest') : found(findPull(row.repository, number ?? 0));
  return isRequiredOn(pull, row);
}

export const StatusContext: Fields<Model.Status> = {
  isRequired,
  updatedAt: ({ createdAt }) => createdAt,
};

export const CheckRun: Fields<Model.CheckRun> = {
  isRequired,
  url: urlOf,
  permalink: urlOf,
  detailsUrl: urlOf,
  title: ({ plan }) => plan.title,
  summary: ({ plan }) => plan.summary,
  text: () => null,
  steps: stepsOf,
  annotations: (check) =>
    annotationsOf(check).map(({ level, line, ...rest }) => ({
      ...rest,
      annotationLevel: level.toUpperCase(),
      rawDetails: null,
      location: { start: { line, column: null }, end: { line, column: null } },
    })),
};

export function appNamed(slug: string): object {
  return { id: `A_${slug}`, databaseId: appIdOf(slug), slug, name: slug };
}

export const CheckSuite: Fields<Model.Suite> = {
  status: suiteStatus,
  conclusion: suiteConclusion,
  app: ({ appSlug }) => appNamed(appSlug),
  commit: ({ repository, sha }) => objectAt(repository, sha),
  url: ({ repository, sha, databaseId }) => `${urlOf(repository)}/commit/${sha}/checks?check_suite_id=${databaseId}`,
};

export const Workflow: Fields<Model.Workflow> = {
  resourcePath: ({ repository, path }) => `/${repository.nameWithOwner}/actions/workflows/${path.split('/').at(-1)}`,
  state: (workflow) => (isDisabled(workflow) ? 'DISABLED_MANUALLY' : 'ACTIVE'),
};

export const WorkflowRun: Fields<Model.Run> = {
  url: urlOf,
  createdAt: ({ checkSuite }) => checkSuite.createdAt,
  updatedAt: ({ checkSuite }) => checkSuite.updatedAt,
};
