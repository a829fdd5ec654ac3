import { GitHubError } from '../../core/api/github-error.ts';
import { repoName, type RepoRef } from '../../core/model/refs.ts';
import type { ReadFailure } from '../../core/repository/schedule.ts';
import { repositoryNotification } from '../../core/messages/notification.ts';
import { MENDS } from '../../core/messages/stall.ts';
import { repositoryWorkflowId } from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';
import { reportOutage } from '../notify/outage.ts';
import { postNotification } from '../notify/post.ts';

export interface Names {
  repo: RepoRef;
  formerNames: RepoRef[];
  /** Since when this job has failed with nobody told. */
  failingSince?: number | undefined;
}

/** `repositories` may still hold a name from before a rename. */
export function isListed({ settings }: ActivityContext, { repo, formerNames }: Names): boolean {
  const names = [repo, ...formerNames].map((name) => repoName(name).toLowerCase());
  return settings.repositories.some((listed) => names.includes(listed.toLowerCase()));
}

/** GitHub's failures are results, because the workflow shows them and waits them out on its own timers. */
export async function orFailure<Result>(
  context: ActivityContext,
  { repo, failingSince }: Names,
  work: () => Promise<Result>,
): Promise<Result | { failure: ReadFailure }> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    const { kind, message, retryAt } = error;
    context.log.warn({ repository: repoName(repo), kind, reason: message }, 'Could not read the repository');
    const wasTold = failingSince !== undefined && (await tellIfStalled(context, repo, error, failingSince));
    return { failure: { kind, message, retryAt, wasTold } };
  }
}

/** A label that is never noticed has no pull request's workflow to say so. Those that do run get the first word. */
async function tellIfStalled(
  context: ActivityContext,
  repo: RepoRef,
  { kind, message }: GitHubError,
  since: number,
): Promise<boolean> {
  const { notify, iterate } = context.settings;
  if (!notify.url || iterate.stallTimeoutMs === 0 || Date.now() < since + 2 * iterate.stallTimeoutMs) return false;
  const scope = repositoryWorkflowId(repo);
  if (!(await reportOutage(context, { kind, scope }, { id: `${scope} ${since}`, since, wantsToNotify: true })))
    return true;
  return (await postNotification(notify.url, repositoryNotification(repo, message, MENDS[kind]))) === null;
}
