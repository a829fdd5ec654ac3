// @replayed: runs inside workflows, so a change must keep old histories replaying.
export interface RepoRef {
  /** `github.com`, or the host of an Enterprise Server. */
  host: string;
  owner: string;
  name: string;
}

export interface PullRequestRef extends RepoRef {
  number: number;
}

export function repoName(repo: Pick<RepoRef, 'owner' | 'name'>): string {
  return `${repo.owner}/${repo.name}`;
}

export function pullRequestName(pr: PullRequestRef): string {
  return `${repoName(pr)}#${pr.number}`;
}
