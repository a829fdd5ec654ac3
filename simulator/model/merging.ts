import { writeCommit } from '../git/commits.ts';
import { mergeTree, rebase } from '../git/merge.ts';
import { signatureOf } from './accounts.ts';
import { moveBranch } from './branches.ts';
import { currentContexts, outcomeOf, trueHead } from './checks.ts';
import { triggerWorkflows } from './ci.ts';
import { baseTip, hasConflicts, obstacle } from './gate.ts';
import { announceMergeGroup, dequeue, queueBranchOf } from './pulls.ts';
import { Refusal } from './refusal.ts';
import { protectionOf } from './repos.ts';
import { addToTimeline, announce, closeTopic } from './topics.ts';
import type { Account, MergeMethod, Pull, Repo } from './types.ts';
import { after, timestamp } from './world.ts';

function refused(message: string): Refusal {
  return new Refusal('UNPROCESSABLE', message, 405);
}

export function hasMergeQueue(pull: Pull): boolean {
  return !!protectionOf(pull.repository, pull.baseRefName).mergeQueue;
}

/** Throws unless the pull request may be merged or queued on that head. */
export function checkMerge(pull: Pull, route: 'direct' | 'queue', expectedHead?: string | null): void {
  if (pull.state !== 'OPEN') throw refused('Pull Request is not mergeable');
  if (trueHead(pull) !== (expectedHead ?? pull.headRefOid)) {
    throw new Refusal('UNPROCESSABLE', 'Head branch was modified. Review and try the merge again.', 409);
  }
  if (pull.isDraft) throw refused('Pull Request is still a draft');
  if (hasConflicts(pull)) throw refused('Pull Request is not mergeable');
  if (hasMergeQueue(pull) !== (route === 'queue')) {
    throw refused(
      route === 'queue' ? 'No merge queue is set up for this branch' : 'Changes must be made through the merge queue',
    );
  }
  const unmet = obstacle(pull);
  if (unmet) throw refused(unmet.message);
}

function writeMerge(pull: Pull, method: MergeMethod, by: Account, message: string | undefined): string | null {
  const { objects } = pull.repository;
  const [base, head] = [baseTip(pull), pull.headRefOid];
  const committer = signatureOf(by);
  if (method === 'REBASE') return rebase(objects, base, head, committer);
  const tree = mergeTree(objects, base, head);
  const commit =
    method === 'SQUASH'
      ? { parents: [base], author: signatureOf(pull.author), message: message ?? `${pull.title} (#${pull.number})` }
      : { parents: [base, head], author: committer, message: message ?? `Merge pull request #${pull.number}` };
  return tree && writeCommit(objects, { ...commit, tree, committer });
}

/** Gives the base's new tip. */
export function mergePull(pull: Pull, method: MergeMethod, by: Account, message?: string): string {
  const { repository: repo } = pull;
  const oid = pull.state === 'OPEN' && writeMerge(pull, method, by, message);
  if (!oid) throw refused('Pull Request is not mergeable');
  dequeue(pull, 'merged', by);
  Object.assign(pull, {
    baseRefOid: baseTip(pull),
    mergeCommitOid: oid,
    mergedBy: by,
    mergedAt: timestamp(repo.world),
  });
  addToTimeline(pull, 'MergedEvent', by);
  closeTopic(pull, by, 'MERGED');
  moveBranch(repo, pull.baseRefName, oid, by);
  return oid;
}

export function enqueue(pull: Pull, by: Account): void {
  if (pull.queued) throw refused('Pull request is already in the queue');
  const { repository: repo } = pull;
  const sha = writeMerge(pull, 'SQUASH', by, undefined) ?? pull.headRefOid;
  pull.queued = { enqueuedAt: timestamp(repo.world), enqueuer: by, sha };
  repo.queue.push(pull);
  addToTimeline(pull, 'AddedToMergeQueueEvent', by);
  announce(pull, 'enqueued', by);
  announceMergeGroup(pull, 'checks_requested', by);
  triggerWorkflows({ repo, sha, branch: queueBranchOf(pull), pull }, 'merge_group');
  const { mergeQueue } = repo.settings;
  // Never at once, so that the mutation's answer still shows the entry.
  if (typeof mergeQueue === 'object') after(repo.world, Math.max(1, mergeQueue.delayMs), () => leaveQueue(pull));
}

function leaveQueue(pull: Pull): void {
  if (!pull.queued) return;
  const outcome = outcomeOf(currentContexts(pull.repository, pull.queued.sha));
  if (hasConflicts(pull)) dequeue(pull, 'merge_conflict', pull.queued.enqueuer);
  else if (outcome === 'FAILURE') dequeue(pull, 'failed_checks', pull.queued.enqueuer);
  else mergePull(pull, 'SQUASH', pull.queued.enqueuer);
}

export function runMergeQueue(repo: Repo): void {
  for (const pull of repo.queue) leaveQueue(pull);
}
