// Rules about the head and its base. The base merely moving is never a reason to update a branch.
import type { Decision } from '../model/decision.ts';
import { formatDuration } from '../basics/duration.ts';
import * as ask from '../messages/questions.ts';
import { isViewer } from '../review/markers.ts';
import { isSkipped, type Situation } from '../situation/situation.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { CONFLICT } from '../model/subjects.ts';
import { shortSha } from '../basics/text.ts';
import { askBranchBot } from './branch-bots.ts';
import { awaitsReview } from './merge.ts';
import { cooldownEndsAt } from './pauses.ts';
import { escalate, pollFor } from './decisions.ts';

export function hasConflicts(pr: Snapshot): boolean {
  return pr.mergeable === 'CONFLICTING' || pr.mergeStateStatus === 'DIRTY';
}

export function mergeabilityUnknown(pr: Snapshot): boolean {
  return pr.mergeable === 'UNKNOWN' || pr.mergeStateStatus === 'UNKNOWN';
}

/** A merge queue tests against the newest base by itself. */
export function mustBeUpdated(pr: Snapshot): boolean {
  return pr.mergeStateStatus === 'BEHIND' && pr.protection.mayRequireUpToDate && pr.mergeQueue === 'none';
}

/** What git said about bringing in the base as it is now. */
function lastUpdate({ pr, head }: Situation): 'conflict' | 'up-to-date' | null {
  if (!head.update) return null;
  // Trying again at each push to a busy base would only find the same conflict.
  const conflictStands = head.update.result === 'conflict' && (pr.mergeable !== 'MERGEABLE' || pr.stack.dropThrough);
  return conflictStands || head.update.baseSha === pr.base.sha ? head.update.result : null;
}

/** A conflict that somebody has to resolve by editing. A caller does its own rebasing, so GitHub's word is enough. */
export function conflictNeedsWork(situation: Situation): boolean {
  if (isSkipped(situation, CONFLICT)) return false;
  return situation.policy.fixer === 'caller' ? hasConflicts(situation.pr) : lastUpdate(situation) === 'conflict';
}

/** Brings in the base. Null when that has been tried for this base. `subjects` are charged an attempt. */
export function updateBranch(situation: Situation, why: string, subjects: string[] = []): Decision | null {
  const { pr, policy, settings } = situation;
  if (lastUpdate(situation)) return null;
  if (!pr.base.sha) return escalate(ask.baseUnknown(pr.base.name));
  if (!settings.actions.autoRebase) return escalate(ask.needsUpdate(why, pr.base.name));
  const viaBot = askBranchBot(situation, why, subjects);
  if (viaBot) return viaBot;
  const reason = `${why} Bringing in ${pr.base.name}.`;
  if (policy.fixer === 'caller') {
    return {
      action: 'rebase',
      reason,
      work: { feedback: [], suggestionIds: [], checks: [], conflict: false, subjects },
    };
  }
  if (!pr.head.acceptsPushes) return escalate(ask.branchNotWritable(pr, []));
  if (pr.head.isFork && situation.memory.approvedSha !== pr.head.sha && !isViewer(pr.author, pr.viewer))
    return escalate(ask.forkUpdateApproval(pr, why));
  return { action: 'rebase', reason, effect: { kind: 'update-branch', baseSha: pr.base.sha, subjects } };
}

export function awaitNewHead(situation: Situation): Decision | null {
  const { pr } = situation;
  if (pr.head.branchSha === pr.head.sha) return null;
  if (pr.head.branchSha === null) return escalate(ask.branchNotWritable(pr, []));
  return pollFor(situation, `Waiting for GitHub to show ${shortSha(pr.head.branchSha)}.`);
}

export function coolDown(situation: Situation): Decision | null {
  const { head, now } = situation;
  const endsAt = cooldownEndsAt(situation);
  if (now >= endsAt) return null;
  const reason = `${shortSha(head.sha)} is new. Giving CI ${formatDuration(endsAt - head.since)} to start.`;
  return { action: 'cooldown', reason, wakeAt: endsAt };
}

export function restack(situation: Situation): Decision | null {
  const { pr, policy, settings } = situation;
  const { parent, dropThrough } = pr.stack;
  if (policy.fixer === 'caller') return null;
  // GitHub does this by itself only when the merged branch is deleted. A protected one is meant to live on.
  const isProtected = pr.protection.requiredChecks.length + pr.protection.requiredApprovals > 0;
  if (parent?.landedOn && !isProtected && settings.actions.autoRebase) {
    const reason = `#${parent.number} was merged, so the base changes to ${parent.landedOn}.`;
    return { action: 'rebase', reason, effect: { kind: 'change-base', base: parent.landedOn } };
  }
  if (!dropThrough) return null;
  const fate = parent ? 'rewritten, so its old' : 'squashed, so its';
  return updateBranch(situation, `The pull request below this one was ${fate} commits are dropped here.`);
}

/** Git is asked first, because GitHub's verdict can be stale. A real conflict then becomes work for `fixCode`. */
export function resolveConflict(situation: Situation): Decision | null {
  const { pr, policy } = situation;
  if (!hasConflicts(pr) || isSkipped(situation, CONFLICT)) return null;
  const why = `The branch conflicts with ${pr.base.name}.`;
  if (policy.fixer === 'caller') {
    if (!pr.base.sha) return escalate(ask.baseUnknown(pr.base.name));
    return situation.settings.actions.autoRebase ? askBranchBot(situation, why) : null;
  }
  if (lastUpdate(situation) === 'up-to-date')
    return pollFor(situation, 'GitHub reports a conflict that git does not find.');
  return updateBranch(situation, why);
}

export function awaitMergeability(situation: Situation): Decision | null {
  const { pr } = situation;
  if (hasConflicts(pr) || lastUpdate(situation) === 'conflict') {
    return { action: 'wait', reason: 'The conflict was left to a person.' };
  }
  if (!mergeabilityUnknown(pr)) return null;
  // Every push to the base does this, and on a busy one the ready delay would never end.
  return { ...pollFor(situation, 'Waiting for GitHub to work out whether it can be merged.'), keepsReadyDelay: true };
}

/** Only a merge needs it. While that waits for a review, a busy base would cost a push and a CI run at each move. */
export function updateWhenRequired(situation: Situation): Decision | null {
  if (!mustBeUpdated(situation.pr) || awaitsReview(situation)) return null;
  const decision =
    updateBranch(situation, 'Branch protection requires an up-to-date branch.') ??
    pollFor(situation, 'Waiting for GitHub to see that the branch is up to date.');
  return decision.effect ? { ...decision, keepsReadyDelay: true } : decision;
}
