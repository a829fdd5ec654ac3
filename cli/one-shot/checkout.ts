// What the one-shot commands ask of the caller's checkout. They never change it.
import { repoName, type RepoRef } from '../../core/model/refs.ts';
import { currentBranch, git, type Surroundings, readGitConfig } from '../target/checkout.ts';
import { remoteNamed } from '../target/remotes.ts';

export interface LocalHead {
  sha: string;
  committedAt: number;
  branch: string | null;
}

/** Null outside a checkout, and before its first commit. */
export async function readLocalHead(place: Surroundings): Promise<LocalHead | null> {
  try {
    const [seconds, sha] = (await git(['rev-list', '-1', '--timestamp', 'HEAD', '--'], place)).trim().split(' ');
    return sha ? { sha, committedAt: Number(seconds) * 1000, branch: await currentBranch(place) } : null;
  } catch {
    return null;
  }
}

/** The checkout's name for a repository, if it has one. */
export async function remoteFor(repo: RepoRef, place: Surroundings): Promise<string | undefined> {
  const config = await readGitConfig(place).catch(() => []);
  const names = config.flatMap(([key]) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  return names.find((name) => {
    const found = remoteNamed(name, config, place.env).repo;
    return found && repoName(found).toLowerCase() === repoName(repo).toLowerCase();
  });
}

/** Whether a tracked file has uncommitted changes. `path` starts at the repository's top folder. */
export async function hasChanges(place: Surroundings, path?: string): Promise<boolean> {
  const only = path === undefined ? [] : ['--', `:(top,literal)${path}`];
  return (await git(['--no-optional-locks', 'status', '--porcelain', '--untracked-files=no', ...only], place)) !== '';
}
