// Whatever the method, one merge decides what the files are. The method only decides the history that leads there.
import { runUntilConflict, type Unmerged } from './conflicts.ts';
import { contains, fetchSnapshots, listCommits, type BranchCommit } from './history.ts';
import { fetchCommit } from './remote.ts';
import { replay } from './replay.ts';
import { checkOut, commit, git, gitLines, type Commit, type Repository } from './repository.ts';
import { irreplaceablySigned } from './signing.ts';
import type { Update } from './types.ts';

/** The merge stands in the checkout, not yet committed. */
export interface PendingUpdate {
  unmerged: Unmerged[];
  /** Gives the branch's new tip, with `tree` as its files. `summary` says how conflicts were resolved. */
  finish: (tree: string, summary?: string) => Promise<Commit>;
}

/** Null when `head` already has `base`. The files of the branch's own commits must be here. */
export async function startUpdate(
  repo: Repository,
  head: string,
  base: string,
  update: Update,
): Promise<PendingUpdate | null> {
  if (await contains(repo, head, base)) return null;
  const { baseUrl, baseName, name } = repo.branch;
  const all = await listCommits(repo, head, [base]);
  const parent =
    update.dropThrough && (await fetchCommit(repo, baseUrl, update.dropThrough)) ? update.dropThrough : null;
  const own = parent ? await listCommits(repo, head, [base, parent]) : all;
  const dropped = own.length < all.length ? parent : null;

  // A squash or a force push leaves no trace of the parent in the base's history, so we merge a stand-in that has both.
  const other = dropped
    ? (await commit(repo, { tree: `${base}^{tree}`, parents: [base, dropped], text: baseName })).sha
    : base;
  await fetchSnapshots(repo, baseUrl, [base, ...(await mergeBases(repo, [head, other]))]);

  const plain = own.filter(({ parents }) => parents.length < 2).map(({ sha }) => sha);
  const mayRebase = update.method === 'rebase' && plain.length === own.length;
  const rebases = dropped !== null || (mayRebase && (await keepsSignatures(repo, own)));
  const replayed = rebases ? await replay(repo, base, plain) : null;

  await checkOut(repo, head);
  const stop = await runUntilConflict(repo, 'merge', ['-q', '--no-commit', '--no-ff', other]);
  return {
    unmerged: stop?.unmerged ?? [],
    async finish(tree, summary = '') {
      // GitHub closes a pull request that is left with no commits, so such a branch is merged.
      if (!replayed || replayed.sha === base) {
        const text = `Merge ${baseName} into ${name}\n\n${summary}`;
        return commit(repo, { tree, parents: [head, base], text, type: 'chore' });
      }
      if (replayed.tree === tree) return replayed;
      return commit(repo, { tree, parents: [replayed.sha], text: summary || `Reconcile with ${baseName}` });
    },
  };
}

async function keepsSignatures(repo: Repository, commits: BranchCommit[]): Promise<boolean> {
  return (await irreplaceablySigned(repo, commits)).length === 0;
}

/** Where there are several, git merges those first, and so reads their common ancestors too. */
async function mergeBases(repo: Repository, commits: string[]): Promise<string[]> {
  const bases = await gitLines(repo, ['merge-base', '--all', '--octopus', ...commits], { allow: [1] });
  return bases.length > 1 ? [...bases, ...(await mergeBases(repo, bases))] : bases;
}

/** For an update in which nothing conflicts. */
export async function finishCleanly(repo: Repository, pending: PendingUpdate): Promise<Commit> {
  return pending.finish(await git(repo, ['write-tree']));
}
