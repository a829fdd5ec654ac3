import type { Change } from '../../core/model/fix.ts';
import { openBundle, type Span } from './bundle.ts';
import { carry } from './carry.ts';
import { contains, fetchSnapshots, loadBranch } from './history.ts';
import { remake } from './remake.ts';
import { fetchCommit, fetchFiles, fetchTips, pushWithLease } from './remote.ts';
import { checkSha, git, withRepository, type GitJob, type Repository } from './repository.ts';
import { findKeyProblem } from './signing.ts';
import type { Branch, MakeCommit, PushResult, Update, UpdateResult } from './types.ts';
import { finishCleanly, startUpdate } from './update.ts';

const STALE = { outcome: 'stale' } as const;

export function pushChange(job: GitJob, branch: Branch, change: Change, makeCommit?: MakeCommit): Promise<PushResult> {
  return withRepository(job, branch, async (repo) => {
    const [fromSha, toSha] = [checkSha(change.fromSha), checkSha(change.toSha)];
    const tips = await fetchTips(repo);
    if (!tips) return STALE;
    if (change.viaApi && makeCommit) {
      if (!(await contains(repo, tips.head, fromSha))) return STALE;
      await fetchSnapshots(repo, branch.headUrl, [fromSha]);
      await openBundle(repo, change);
      return remake(repo, change, tips.head, makeCommit);
    }
    // An earlier try may have pushed it without hearing back.
    if (tips.head !== fromSha)
      return (await contains(repo, tips.head, toSha)) ? { outcome: 'pushed', sha: toSha } : STALE;

    // The bundle is made of differences from these files.
    if (change.baseSha) {
      if (!(await fetchCommit(repo, branch.baseUrl, change.baseSha))) return STALE;
      await fetchSnapshots(repo, branch.baseUrl, [change.baseSha]);
      await loadBranch(repo, fromSha, change.baseSha);
    } else await fetchSnapshots(repo, branch.headUrl, [fromSha]);
    await openBundle(repo, change);
    return push(repo, change);
  });
}

export function updateBranch(job: GitJob, branch: Branch, update: Update): Promise<UpdateResult> {
  return withRepository(job, branch, async (repo) => {
    const tips = await fetchTips(repo);
    if (!tips) return STALE;
    const problem = await findKeyProblem(repo);
    if (problem) return { outcome: 'refused', reason: problem };
    if (tips.head !== branch.headSha)
      return (await isOurUpdate(repo, tips, update)) ? { outcome: 'pushed', sha: tips.head } : STALE;
    const built = await buildUpdate(repo, tips.base, update);
    if ('outcome' in built) return built;
    const change = await carry(repo, built, update);
    return change.holds.length > 0 ? { outcome: 'proposed', change } : push(repo, built);
  });
}

async function buildUpdate(repo: Repository, baseSha: string, update: Update): Promise<Span | UpdateResult> {
  const fromSha = repo.branch.headSha;
  await loadBranch(repo, fromSha, baseSha);
  const pending = await startUpdate(repo, fromSha, baseSha, update);
  if (!pending) return { outcome: 'up-to-date' };
  if (pending.unmerged.length > 0) return { outcome: 'conflict', paths: pending.unmerged.map(({ path }) => path) };
  return { fromSha, baseSha, toSha: (await finishCleanly(repo, pending)).sha };
}

/** A rebase leaves no trailer to know it by. So we repeat it, on the same base at the same time, and compare the ids. */
async function isOurUpdate(repo: Repository, tips: { head: string; base: string }, update: Update): Promise<boolean> {
  const { committer, headUrl, headSha } = repo.branch;
  const [time, email] = (await git(repo, ['log', '-1', '--format=%ct%n%ce', tips.head, '--'])).split('\n');
  if (email !== committer.email || !(await fetchCommit(repo, headUrl, headSha))) return false;
  const baseThen = await git(repo, ['merge-base', tips.head, tips.base], { allow: [1] });
  if (!baseThen) return false;
  const again = await buildUpdate({ ...repo, commitTime: Number(time) }, baseThen, update);
  return 'toSha' in again && again.toSha === tips.head;
}

async function push(repo: Repository, { fromSha, toSha, baseSha }: Span): Promise<PushResult> {
  // Git sends the base's new commits along unless the remote shows that it has them, which a fork does not.
  if (baseSha) await fetchFiles(repo, repo.branch.baseUrl, [baseSha, `^${fromSha}`]);
  return pushWithLease(repo, fromSha, toSha);
}
