import { TRAILER } from '../../core/change/guards/message.ts';
import { fetchFiles } from './remote.ts';
import { git, gitLines, type Commit, type Repository } from './repository.ts';

export interface BranchCommit extends Commit {
  parents: string[];
  committerEmail: string;
  ours: boolean;
  /** For one of ours, the head that its work started from. */
  startedFrom: string;
}

/** The commits that `head` has and `excluded` lack, oldest first. */
export async function listCommits(repo: Repository, head: string, excluded: string[]): Promise<BranchCommit[]> {
  const format = `--format=%H %T %P%x00%ce%x00%(trailers:key=${TRAILER},valueonly,unfold,separator=%x20)`;
  const lines = await gitLines(repo, ['log', '--topo-order', '--reverse', format, head, '--not', ...excluded, '--']);
  return lines.map((line) => {
    const [ids = '', committerEmail = '', startedFrom = ''] = line.split('\0');
    const [sha = '', tree = '', ...parents] = ids.trim().split(' ');
    return { sha, tree, parents, committerEmail, ours: Boolean(startedFrom), startedFrom };
  });
}

/** Downloads every file that the given commits hold, and none from the history behind them. */
export function fetchSnapshots(repo: Repository, url: string, commits: string[]): Promise<void> {
  return fetchFiles(
    repo,
    url,
    [...new Set(commits)].map((sha) => `${sha}^{tree}`),
  );
}

/** The branch's commits, with the files that it takes to show or replay each of them. */
export async function loadBranch(repo: Repository, head: string, base: string): Promise<BranchCommit[]> {
  const commits = await listCommits(repo, head, [base]);
  await fetchSnapshots(repo, repo.branch.headUrl, [head, ...commits.flatMap(({ sha, parents }) => [sha, ...parents])]);
  return commits;
}

export async function listChangedFiles(
  repo: Repository,
  { head, base }: { head: string; base: string },
): Promise<string[]> {
  // Branches with no common commit have no diff.
  const diff = await git(repo, ['diff', '--name-only', '--no-renames', '-z', `${base}...${head}`], { allow: [128] });
  return diff.split('\0').filter(Boolean);
}

export async function readCommit(repo: Repository, revision: string): Promise<Commit> {
  const [sha = '', tree = ''] = await gitLines(repo, ['rev-parse', revision, `${revision}^{tree}`]);
  return { sha, tree };
}

/** Also false when `ancestor` is not here at all. */
export async function contains(repo: Repository, tip: string, ancestor: string): Promise<boolean> {
  return (await git(repo, ['merge-base', tip, ancestor], { allow: [1, 128] })) === ancestor;
}
