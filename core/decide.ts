import type { Decision } from './model/decision.ts';
import {
  awaitMergeability,
  awaitNewHead,
  coolDown,
  resolveConflict,
  restack,
  updateWhenRequired,
} from './rules/branch.ts';
import { awaitBranchBot } from './rules/branch-bots.ts';
import { recheckAfterEdit } from './rules/recheck.ts';
import {
  askAboutCi,
  askAboutQueue,
  awaitBase,
  awaitChecks,
  diagnoseFailures,
  leaveDraftForCi,
  rebaseFlaky,
  rerunTransient,
} from './rules/ci.ts';
import { askAboutObstacle, finish, leaveInQueue } from './rules/ending.ts';
import { withinLimits } from './rules/limits.ts';
import { awaitReviewer, markReady, takeBackReady, whenReady } from './rules/ready.ts';
import { settleMerge } from './rules/merge.ts';
import { deliverOutbox } from './rules/outbox.ts';
import { askAboutWork, fixCode, tidyUp } from './rules/work.ts';
import type { Situation } from './situation/situation.ts';

/** The first rule that has something to say decides. */
const RULES: ((situation: Situation) => Decision | null)[] = [
  finish,
  askAboutObstacle,
  takeBackReady,
  // Work that is already paid for goes out before anything can make it stale.
  deliverOutbox,
  // A push would throw the pull request out of the merge queue.
  leaveInQueue,
  settleMerge,
  awaitNewHead,
  coolDown,
  tidyUp,
  // A new base voids every check, and GitHub runs no CI on a conflicted branch.
  awaitBranchBot,
  restack,
  resolveConflict,
  recheckAfterEdit,
  diagnoseFailures,
  askAboutCi,
  askAboutWork,
  // The fix's push runs everything again, so a rerun before it would be wasted.
  fixCode,
  rebaseFlaky,
  rerunTransient,
  awaitBase,
  awaitChecks,
  askAboutQueue,
  // From here on the head is green, as far as CI runs on it.
  awaitMergeability,
  updateWhenRequired,
  awaitReviewer,
  leaveDraftForCi,
  markReady,
];

/** The one next step for a pull request, and why. */
export function decide(situation: Situation): Decision {
  for (const rule of RULES) {
    const decision = rule(situation);
    if (decision) return withinLimits(situation, decision);
  }
  return withinLimits(situation, whenReady(situation));
}
