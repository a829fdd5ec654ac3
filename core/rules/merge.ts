// Rules for auto-merge.
import { SECOND } from '../basics/duration.ts';
import { nameGlobs } from '../basics/patterns.ts';
import { oneLine } from '../basics/text.ts';
import { flagHindrance } from '../change/guards/flags.ts';
import { ciMergeHold } from '../ci/merge-hold.ts';
import { isUntested } from '../ci/tested.ts';
import { ciNotes } from '../messages/ci.ts';
import * as ask from '../messages/questions.ts';
import type { Decision } from '../model/decision.ts';
import type { MergeMethod } from '../model/settings.ts';
import type { Review, Snapshot } from '../model/snapshot.ts';
import { holdsMerge, standingReviews } from '../review/feedback.ts';
import { canWrite } from '../review/people.ts';
import { isSkipped, waitingSince, type Situation } from '../situation/situation.ts';
import { escalate, waitFor } from './decisions.ts';

/** Long enough for a merge that GitHub was still working on to show. */
const MERGE_LAG_MS = 10 * SECOND;
const MAX_MERGE_SENDS = 3;
/** GitHub goes on saying BLOCKED for a moment after the last approval or check. */
const BLOCK_LAG_MS = 5 * SECOND;

/**
 * A merge can answer 500, land its commit and leave the pull request open. The branch then looks behind or in conflict,
 * so this comes before the rules that would update it and merge it a second time.
 */
export function settleMerge({ pr, head: { merge: sent }, now }: Situation): Decision | null {
  if (!sent) return null;
  const shownAt = sent.at + MERGE_LAG_MS;
  if (now < shownAt)
    return { action: 'wait', reason: 'Waiting for GitHub to show the merge.', ready: true, wakeAt: shownAt };
  const mayHaveLanded = !(sent.accepted && pr.mergeQueue !== 'none') && sent.baseSha !== pr.base.sha;
  return mayHaveLanded ? { ...escalate(ask.mergeUnknown(pr)), keepsReadyDelay: true } : null;
}

export function merge(situation: Situation, method: MergeMethod, ready: string): Decision {
  const { pr, head } = situation;
  const sent = head.merge;
  const hindrance = mergeHindrance(situation) ?? ciMergeHold(situation.checks) ?? flagHindrance(pr, situation.memory);
  if (hindrance) return { action: 'wait', reason: `${ready} Not merging yet: ${hindrance}.`, ready: true };
  if (isUntested(situation)) return whenUntested(situation, ready);
  if (pr.mergeStateStatus === 'BLOCKED' && pr.mergeQueue === 'none') return whenBlocked(situation, ready);
  // The base shows that the last request did not merge it. Only one that got no answer is worth sending again.
  if (sent && (sent.accepted || sent.sends >= MAX_MERGE_SENDS)) return escalate(ask.mergeFailed(sent.accepted));
  const queue = pr.mergeQueue === 'available';
  return {
    action: 'wait',
    reason: queue ? 'Adding it to the merge queue.' : `Merging it (${method}).`,
    ready: true,
    effect: { kind: 'merge', pullRequestId: pr.id, method: queue ? 'queue' : method, baseSha: pr.base.sha },
  };
}

/** A test that nothing foretold may still come. After the grace none will. */
function whenUntested(situation: Situation, ready: string): Decision {
  const { pr, checks, settings, now } = situation;
  const { waitKey, reason } = waitFor(situation, `${ready} Not merging yet: no test has run on it.`, 'untested');
  if (isSkipped(situation, waitKey)) return { action: 'wait', reason, ready: true };
  const asksAt = waitingSince(situation, waitKey) + settings.checks.registrationGraceMs;
  if (now < asksAt) return { action: 'wait', reason, ready: true, waitKey, wakeAt: asksAt };
  return { ...escalate(ask.untested(waitKey, ciNotes(pr, checks))), waitKey };
}

/** Nobody has been asked for whatever is left, so waiting for it would be waiting for ever. */
function whenBlocked(situation: Situation, ready: string): Decision {
  const { waitKey, reason } = waitFor(situation, `${ready} Not merging yet: branch protection blocks it.`, 'blocked');
  const asksAt = waitingSince(situation, waitKey) + BLOCK_LAG_MS;
  if (situation.now < asksAt) return { action: 'wait', reason, ready: true, waitKey, wakeAt: asksAt };
  return { ...escalate(ask.mergeBlocked(situation.pr)), waitKey };
}

function approvalsOf(pr: Snapshot): Review[] {
  return standingReviews(pr, 'APPROVED').filter(({ author }) => author?.isBot || canWrite(author, pr));
}

function isApproved(pr: Snapshot): boolean {
  return pr.reviewDecision
    ? pr.reviewDecision === 'APPROVED'
    : approvalsOf(pr).length >= pr.protection.requiredApprovals;
}

export function awaitsReview({ pr }: Situation): boolean {
  return !isApproved(pr) || standingReviews(pr, 'CHANGES_REQUESTED').length > 0;
}

/** What a person knows of and can end. Checked here, because an administrator's token can bypass GitHub's rules. */
function mergeHindrance(situation: Situation): string | null {
  const { pr, feedback, settings } = situation;
  const { parent } = pr.stack;
  const hold = pr.labels.find(nameGlobs(settings.actions.holdLabels));
  if (pr.isDraft) return 'it is a draft';
  if (hold) return `it has the label "${oneLine(hold)}"`;
  if (parent?.state === 'OPEN') return `it is stacked on #${parent.number}, which is still open`;
  if (parent) return `its base is the branch of #${parent.number}, which was merged. Change its base`;
  if (standingReviews(pr, 'CHANGES_REQUESTED').length > 0) return 'a reviewer has requested changes';
  if (feedback.some(holdsMerge)) return 'review items wait for a person';
  if (!isApproved(pr)) return 'it lacks the required approvals';
  // Protection may ask for no approval, or keep one across pushes. Neither vouches for a stranger's code.
  if (pr.head.isFork && !approvalsOf(pr).some((review) => vouchesForHead(review, pr)))
    return 'it comes from a fork, and nobody has approved this commit since it was pushed';
  // A ruleset's reviewers leave no trace in `reviewDecision`.
  const awaitsReviewer = pr.mergeStateStatus === 'BLOCKED' && !pr.reviewDecision && pr.requestedReviewers.length > 0;
  return awaitsReviewer ? 'branch protection blocks it until those who were asked have reviewed' : null;
}

/** GitHub can move a review on to a later commit, so its time counts too. A commit's first suite dates its push. */
function vouchesForHead({ author, commitSha, createdAt }: Review, pr: Snapshot): boolean {
  const firstSuiteAt = pr.suites.length > 0 ? Math.min(...pr.suites.map((suite) => suite.createdAt)) : 0;
  const pushedAt = Math.max(firstSuiteAt, pr.head.forcePushedAt ?? 0);
  return canWrite(author, pr) && commitSha === pr.head.sha && createdAt >= pushedAt;
}
