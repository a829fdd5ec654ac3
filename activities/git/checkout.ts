// The files that the agent works on. The host reads nothing else that the agent can write, least of all its .git.
import { cp, lstat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findFilterHolds, withAttributes } from './attributes.ts';
import { ifPresent } from './files.ts';
import { leftoversAmong } from './leftovers.ts';
import { createGitDir, git, type Repository } from './repository.ts';
import { GitError, runGit } from './run.ts';
import { pathList } from './trees.ts';
import type { StoredFiles } from './types.ts';

export const SUBMODULE_MODE = '160000';

/** Gives the checkout a .git for the agent's own use. Returns the folders that it borrows from. */
export async function lendGitDir(repo: Repository, head: string, base: string): Promise<string[]> {
  const gitDir = join(repo.workdir, '.git');
  const objects = join(repo.gitDir, 'objects');
  await createGitDir(gitDir, head);
  await writeFile(join(gitDir, 'objects/info/alternates'), `${objects}\n`);
  await writeFile(join(gitDir, 'packed-refs'), `${base} refs/remotes/origin/${repo.branch.baseName}\n`);
  // By the index's time git knows which files may have changed within the second that it was written.
  await cp(join(repo.gitDir, 'index'), join(gitDir, 'index'), { preserveTimestamps: true });
  return [objects];
}

/** Stores the checkout's files as a tree, without ignored files, leftovers and nested repositories. Submodules stay as they were. */
export async function snapshot(repo: Repository): Promise<StoredFiles> {
  if (!(await ifPresent(lstat(repo.workdir)))?.isDirectory()) throw new GitError('add', 'the checkout is gone');
  // Not `git add`, which runs `git status` inside submodules, and with it whatever their config names.
  const { stdout } = await runGit(repo, [
    'ls-files',
    '-z',
    '-t',
    '--stage',
    '--modified',
    '--others',
    '--exclude-standard',
  ]);
  const submodules = new Set<string>();
  const untracked = new Set<string>();
  const tracked = new Set<string>();
  const changed = new Set<string>();
  // File names are bytes, and latin1 gives each one back unchanged.
  for (const entry of stdout.toString('latin1').split('\0').filter(Boolean)) {
    const path = entry.slice(entry.startsWith('?') ? 2 : entry.indexOf('\t') + 1);
    if (entry.startsWith('?')) untracked.add(path);
    else if (entry.startsWith(SUBMODULE_MODE, 2)) submodules.add(path);
    else tracked.add(path);
    if (!entry.startsWith('H') && !path.endsWith('/')) changed.add(path);
  }
  const added = [...untracked].filter((path) => changed.has(path));
  const leftOut = await leftoversAmong(repo, { untracked: added, tracked: [...tracked], changed: [...changed] });
  for (const path of leftOut) changed.delete(path);
  // Where a link took a folder's place, adding the link removes what was in the folder, and nothing is read through it.
  const paths = [...changed].filter(
    (path) =>
      !submodules.has(path) && !foldersOf(path).some((folder) => untracked.has(folder) || submodules.has(folder)),
  );
  if (paths.length > 0) {
    const input = pathList(paths.toReversed());
    await withAttributes(repo, () =>
      git(repo, ['update-index', '--add', '--remove', '--replace', '-z', '--stdin'], { input }),
    );
  }
  const hasAttributes = [...tracked, ...added].some((path) => path.endsWith('.gitattributes'));
  return {
    holds: hasAttributes
      ? await findFilterHolds(
          repo,
          paths.filter((path) => untracked.has(path)),
        )
      : [],
    tree: await git(repo, ['write-tree']),
    leftOut: leftOut.map((path) => Buffer.from(path, 'latin1').toString()),
  };
}

function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}
