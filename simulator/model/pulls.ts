import { commitsBetween, isAncestor } from '../git/commits.ts';
import { trueHead } from './checks.ts';
import { triggerOnPull } from './ci.ts';
import { baseTip, verdictsOn } from './gate.ts';
import { Refusal } from './refusal.ts';
import { openPullsFrom, protectionOf, tipOf } from './repos.ts';
import { dismissReview, moveThread } from './reviews.ts';
import {
  addToTimeline,
  announce,
  checkDescription,
  closeTopic,
  newTopic,
  publish,
  reopenTopic,
  rewrite,
  type TopicOptions,
} from './topics.ts';
import type { Account, MergeMethod, Pull, Repo } from './types.ts';
import { identity, timestamp, touch } from './world.ts';

export interface PullOptions extends TopicOptions {
  draft?: boolean;
  maintainerCanModify?: boolean;
  closes?: number[];
}

export function openPull(
  repo: Repo,
  base: string,
  head: { repo: Repo; branch: string },
  options: PullOptions,
  by: Account,
): Pull {
  if (openPullsFrom(head.repo, head.branch).some((other) => other.baseRefName === base)) {
    throw new Refusal('UNPROCESSABLE', `A pull request already exists for ${head.repo.owner.login}:${head.branch}.`);
  }
  const pull: Pull = {
    ...identity(repo.world, 'PullRequest'),
    ...newTopic(repo, options, by),
    isDraft: options.draft ?? false,
    headRepository: head.repo,
    headRefName: head.branch,
    headRefOid: tipOf(head.repo, head.branch),
    baseRefName: base,
    baseRefOid: tipOf(repo, base),
    listedEarlier: [],
    maintainerCanModify: head.repo !== repo && (options.maintainerCanModify ?? true),
    closes: options.closes ?? [],
    reviews: [],
    threads: [],
    requestedReviewers: [],
    mergedAt: null,
    mergedBy: null,
    mergeCommitOid: null,
    autoMergeRequest: null,
    queued: null,
    mergeability: { commits: '', readyAt: 0, shown: 'UNKNOWN', pinned: null },
  };
  head.repo.pullsByHead.set(head.branch, [...(head.repo.pullsByHead.get(head.branch) ?? []), pull]);
  repo.refs.set(`refs/pull/${pull.number}/head`, pull.headRefOid);
  publish(pull, options.labels);
  triggerOnPull(pull, 'pull_request', by);
  return pull;
}

/** Lets the pull request catch up with its branch. */
export function synchronize(pull: Pull, by: Account): void {
  const { repository: repo, headRefOid: before } = pull;
  const after = trueHead(pull);
  if (after === before) return;
  pull.headRefOid = after;
  pull.baseRefOid = baseTip(pull);
  repo.refs.set(`refs/pull/${pull.number}/head`, after);
  touch(pull);
  if (!isAncestor(repo.objects, before, after))
    addToTimeline(pull, 'HeadRefForcePushedEvent', by, { repo, before, after });
  for (const thread of pull.threads) moveThread(thread);
  if (protectionOf(repo, pull.baseRefName).dismissStaleReviews) {
    for (const review of verdictsOn(pull, false)) if (review.state === 'APPROVED') dismissReview(review, by);
  }
  dequeue(pull, 'manual', by);
  announce(pull, 'synchronize', by, { before, after });
  triggerOnPull(pull, 'pull_request', by);
}

export interface PullEdit {
  title?: string | null;
  body?: string | null;
  base?: string | null;
}

export function editPull(pull: Pull, { title, body, base }: PullEdit, by: Account): void {
  if (body) checkDescription(body);
  if (base && base !== pull.baseRefName) {
    const names = { previousRefName: pull.baseRefName, currentRefName: base };
    retarget(pull, base, by);
    addToTimeline(pull, 'BaseRefChangedEvent', by, names);
  }
  const changes = {
    ...(title && title !== pull.title && { title: { from: pull.title } }),
    ...(typeof body === 'string' && body !== pull.body && rewrite(pull, body, by)),
  };
  if (Object.keys(changes).length === 0) return;
  pull.title = title || pull.title;
  touch(pull);
  announce(pull, 'edited', by, { changes });
  triggerOnPull(pull, 'edited', by);
}

/** In the order in which they joined it, so ancestors that a new base brings in come after the head. */
export function listedCommits({ repository, baseRefOid, headRefOid, listedEarlier }: Pull): string[] {
  const commits = new Set(commitsBetween(repository.objects, baseRefOid, headRefOid));
  return [...new Set([...listedEarlier.filter((oid) => commits.has(oid)), ...commits])];
}

export function retarget(pull: Pull, base: string, by: Account): void {
  const changes = { base: { ref: { from: pull.baseRefName }, sha: { from: pull.baseRefOid } } };
  pull.listedEarlier = listedCommits(pull);
  pull.baseRefOid = tipOf(pull.repository, base);
  pull.baseRefName = base;
  announce(pull, 'edited', by, { changes });
}

export function setDraft(pull: Pull, isDraft: boolean, by: Account): void {
  if (pull.state !== 'OPEN') throw new Refusal('UNPROCESSABLE', 'Pull request is closed');
  if (pull.isDraft === isDraft) return;
  pull.isDraft = isDraft;
  addToTimeline(pull, isDraft ? 'ConvertToDraftEvent' : 'ReadyForReviewEvent', by);
  announce(pull, isDraft ? 'converted_to_draft' : 'ready_for_review', by);
  if (!isDraft) triggerOnPull(pull, 'ready_for_review', by);
}

export function closePull(pull: Pull, by: Account): void {
  dequeue(pull, 'manual', by);
  closeTopic(pull, by);
}

export function reopenPull(pull: Pull, by: Account): void {
  reopenTopic(pull, by);
  if (trueHead(pull) === pull.headRefOid) triggerOnPull(pull, 'pull_request', by);
  else synchronize(pull, by);
}

export function setAutoMerge(pull: Pull, mergeMethod: MergeMethod | null, by: Account): void {
  pull.autoMergeRequest = mergeMethod && { mergeMethod, enabledAt: timestamp(pull.repository.world), enabledBy: by };
  touch(pull);
  announce(pull, mergeMethod ? 'auto_merge_enabled' : 'auto_merge_disabled', by);
}

export function dequeue(pull: Pull, reason: string, by: Account): void {
  if (!pull.queued) return;
  const { repository: repo } = pull;
  addToTimeline(pull, 'RemovedFromMergeQueueEvent', by, {
    reason,
    enqueuer: pull.queued.enqueuer,
    repo,
    before: pull.queued.sha,
  });
  pull.queued = null;
  repo.queue = repo.queue.filter((other) => other !== pull);
  announce(pull, 'dequeued', by, { reason: reason.toUpperCase() });
  announceMergeGroup(pull, 'destroyed', by);
}

export function queueBranchOf(pull: Pull): string {
  return `gh-readonly-queue/${pull.baseRefName}/pr-${pull.number}-${baseTip(pull)}`;
}

export function announceMergeGroup(pull: Pull, action: string, by: Account): void {
  const { repository: repo, baseRefName } = pull;
  const group = {
    head_sha: pull.headRefOid,
    head_ref: `refs/heads/${queueBranchOf(pull)}`,
    base_sha: baseTip(pull),
    base_ref: `refs/heads/${baseRefName}`,
  };
  repo.world.announce({ name: 'merge_group', action, repo, by, extra: { merge_group: group } });
}
