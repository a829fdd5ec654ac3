import { GitHubError } from '../../core/api/github-error.ts';
import { repoName } from '../../core/model/refs.ts';
import type { Repo } from '../client.ts';
import type { GraphqlProblem } from '../transport/classify.ts';

/** For `tolerate`: the repository or the object asked of it does not exist, which the caller will put in words. */
export function isMissingSubject({ type, path = [] }: GraphqlProblem): boolean {
  return type === 'NOT_FOUND' && path.length > 0 && path.length <= 2;
}

export function missingRepository(repo: Repo): GitHubError {
  const advice = 'Check the name. If it is private, the token or the App must be given access to it.';
  return new GitHubError('not-found', `The repository ${repoName(repo)} was not found. ${advice}`);
}

export function missingPullRequest(repo: Repo, number: number): GitHubError {
  const advice = "Check the number: it may be an issue's, or belong to another repository.";
  return new GitHubError('not-found', `The pull request ${repoName(repo)}#${number} was not found. ${advice}`);
}
