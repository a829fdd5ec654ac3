import { runUntilConflict, type Unmerged } from './conflicts.ts';
import { readCommit } from './history.ts';
import { checkOut, git, signingFlags, type Commit, type Repository } from './repository.ts';

/**
 * Copies commits onto `base` with their authors and messages, leaving out those that the base already has.
 * Where one conflicts its own side is taken: the conflict is resolved once, for the branch as a whole.
 */
export async function replay(repo: Repository, base: string, commits: string[]): Promise<Commit> {
  await checkOut(repo, base);
  for (let rest = commits; rest.length > 0;) {
    const stop = await runUntilConflict(repo, 'cherry-pick', [
      '--allow-empty',
      '--allow-empty-message',
      '-Xtheirs',
      ...signingFlags(repo),
      ...rest,
    ]);
    if (!stop) break;
    await finishPick(repo, stop.at, stop.unmerged);
    rest = rest.slice(rest.indexOf(stop.at) + 1);
  }
  return readCommit(repo, 'HEAD');
}

async function finishPick(repo: Repository, picked: string, unmerged: Unmerged[]): Promise<void> {
  const removed = { mode: '0', blob: '0'.repeat(40) };
  const input = unmerged.map(({ path, theirs = removed }) => `${theirs.mode} ${theirs.blob}\t${path}\0`).join('');
  await git(repo, ['update-index', '-z', '--index-info'], { input });
  if ((await git(repo, ['write-tree'])) !== (await readCommit(repo, 'HEAD')).tree) {
    await git(repo, ['commit', '-q', ...signingFlags(repo), '--allow-empty-message', '--reuse-message', picked]);
  }
  await git(repo, ['cherry-pick', '--quit']);
  await checkOut(repo, 'HEAD');
  await git(repo, ['clean', '-qfdx']);
}
