// Each job works in a repository of its own, which is removed afterwards.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expandHome } from '../../config/environment.ts';
import { commitMessage, type Manner } from '../../core/change/guards/message.ts';
import { NO_CONVERSION } from './attributes.ts';
import { openCache, type CloneCache } from './cache.ts';
import { createJobFolder, removeFolder } from './folders.ts';
import { GitError, runGit, type Output, type GitPlace, type RunOptions } from './run.ts';
import { diffEntries } from './trees.ts';
import type { Branch, GitOptions } from './types.ts';

export type GitJob = GitOptions & { signal: AbortSignal };

export interface Repository extends GitPlace {
  branch: Branch;
  cache: CloneCache;
  /** In seconds. All of a job's commits share it, so that the same job can make the same commits again. */
  commitTime: number;
}

export interface Commit {
  sha: string;
  tree: string;
}

/** What `git init` would make, without its templates or its process. */
export async function createGitDir(gitDir: string, head: string): Promise<void> {
  for (const folder of ['objects/pack', 'objects/info', 'refs', 'info'])
    await mkdir(join(gitDir, folder), { recursive: true });
  await writeFile(join(gitDir, 'HEAD'), `${head}\n`);
  await writeFile(join(gitDir, 'config'), '[core]\n\trepositoryformatversion = 0\n');
  await writeFile(join(gitDir, 'info', 'attributes'), NO_CONVERSION);
}

/** When git fails for a reason that is not the remote's, the cache is thrown away and `work` starts over if it may. */
export async function withRepository<T>(
  job: GitJob,
  branch: Branch,
  work: (repo: Repository) => Promise<T>,
  mayStartOver: () => boolean = () => true,
): Promise<T> {
  checkSha(branch.headSha);
  const cache = openCache(job.cacheDir, branch.baseUrl, job.maxCacheBytes);
  for (let useCache = true; ; useCache = false) {
    const folder = await createJobFolder(job.cacheDir);
    const place = { env: job.env, signal: job.signal, gitDir: join(folder, 'git'), workdir: join(folder, 'checkout') };
    let cached = false;
    try {
      await createGitDir(place.gitDir, 'ref: refs/heads/work');
      await mkdir(place.workdir);
      cached = useCache && (await cache.restore(place));
      return await work({ ...place, branch, cache, commitTime: Math.floor(Date.now() / 1000) });
    } catch (error) {
      if (!cached || !(error instanceof GitError)) throw error;
      await cache.discard();
      if (!mayStartOver()) throw error;
    } finally {
      await removeFolder(folder);
    }
  }
}

export function checkSha(sha: string): string {
  if (!/^[0-9a-f]{40}$/.test(sha)) throw new Error(`Expected a full commit id, but got ${JSON.stringify(sha)}.`);
  return sha;
}

export function runAsCommitter(repo: Repository, args: string[], options: RunOptions = {}): Promise<Output> {
  const { name, email } = repo.branch.committer;
  const env = Object.fromEntries(
    ['AUTHOR', 'COMMITTER'].flatMap((role) => [
      [`GIT_${role}_NAME`, name],
      [`GIT_${role}_EMAIL`, email],
      [`GIT_${role}_DATE`, `@${repo.commitTime} +0000`],
    ]),
  );
  return runGit(repo, args, { ...options, env });
}

/** The output as text, without its last newline. */
export async function git(repo: Repository, args: string[], options?: RunOptions): Promise<string> {
  return (await runAsCommitter(repo, args, options)).stdout.toString().replace(/\n$/, '');
}

export async function gitLines(repo: Repository, args: string[], options?: RunOptions): Promise<string[]> {
  return (await git(repo, args, options)).split('\n').filter(Boolean);
}

export function signingFlags({ branch, env }: Repository): string[] {
  const key = branch.rules?.signingKey;
  return key ? [`--gpg-sign=${expandHome(key, env)}`] : [];
}

interface NewCommit extends Pick<Manner, 'type'> {
  tree: string;
  parents: string[];
  text: string;
  trailers?: string[];
}

/** Makes a commit of ours, by the repository's rules. No ref moves. */
export async function commit(repo: Repository, { tree, parents, text, trailers, type }: NewCommit): Promise<Commit> {
  const { rules, headSha, committer } = repo.branch;
  // A merge changes the base's files too, and is about none of them.
  const entries = rules && parents.length === 1 ? await diffEntries(repo, parents[0] ?? tree, tree) : [];
  const manner = rules && { ...rules, committer, type, paths: entries.map(({ path }) => path) };
  const input = commitMessage(text, headSha, trailers, manner);
  const args = ['commit-tree', ...signingFlags(repo), tree, ...parents.flatMap((sha) => ['-p', sha])];
  return { tree, sha: await git(repo, args, { input }) };
}

export async function checkOut(repo: Repository, sha: string): Promise<void> {
  await git(repo, ['reset', '-q', '--hard', sha]);
}
