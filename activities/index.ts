import type { ActivityContext } from './context.ts';
import { createPullRequestActivities, type PullRequestActivities } from './pull-request/index.ts';
import { createRepositoryActivities, type RepositoryActivities } from './repository/index.ts';
import type { Lookouts } from './repository/lookouts.ts';

export function createActivities(
  context: ActivityContext,
  lookouts: Lookouts,
): PullRequestActivities & RepositoryActivities {
  return { ...createPullRequestActivities(context), ...createRepositoryActivities(context, lookouts) };
}
