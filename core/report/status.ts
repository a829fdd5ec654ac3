// The two one-word summaries that `check`, `iterate` and `show` report.
import { isGreen } from '../ci/checks.ts';
import { reviewersAtWork } from '../review/at-work.ts';
import { blockingReviewers } from '../review/people.ts';
import { hasConflicts, mergeabilityUnknown, mustBeUpdated } from '../rules/branch.ts';
import { askAboutQueue } from '../rules/ci.ts';
import { pendingFeedback } from '../rules/work.ts';
import type { Situation } from '../situation/situation.ts';

export type MergeStatus = 'CONFLICTS' | 'BLOCKED' | 'BEHIND' | 'UNSTABLE' | 'DRAFT' | 'UNKNOWN' | 'CLEAN';
export type Status = 'FAILING' | 'IN_PROGRESS' | 'PENDING' | 'UNKNOWN' | 'UNRESOLVED_COMMENTS' | 'READY';

export function mergeStatusOf({ pr, settings }: Situation): MergeStatus {
  const raw = pr.mergeStateStatus;
  if (pr.mergeable === 'CONFLICTING') return 'CONFLICTS';
  if (blockingReviewers(pr, settings).length > 0) return 'BLOCKED';
  if (raw === 'DIRTY') return 'CONFLICTS';
  if (raw === 'BEHIND' || raw === 'BLOCKED' || raw === 'UNSTABLE') return raw;
  if (raw === 'HAS_HOOKS') return 'BLOCKED';
  if (pr.isDraft) return 'DRAFT';
  return mergeabilityUnknown(pr) ? 'UNKNOWN' : 'CLEAN';
}

/** READY means what it does to the rules: green, with nothing left but a person's review. */
export function statusOf(situation: Situation): Status {
  const { pr, checks } = situation;
  if (hasConflicts(pr) || checks.failing.length > 0) return 'FAILING';
  if (checks.running.length > 0) return 'IN_PROGRESS';
  const hasReviewWork = pendingFeedback(situation).length > 0;
  const isHeldUp = ['BLOCKED', 'UNSTABLE', 'BEHIND'].includes(mergeStatusOf(situation));
  if (hasReviewWork && isHeldUp) return 'PENDING';
  if (mustBeUpdated(pr) || reviewersAtWork(situation).length > 0) return 'PENDING';
  if (mergeabilityUnknown(pr)) return 'UNKNOWN';
  if (hasReviewWork) return 'UNRESOLVED_COMMENTS';
  return isGreen(checks) && !askAboutQueue(situation) && pr.head.branchSha === pr.head.sha ? 'READY' : 'PENDING';
}
