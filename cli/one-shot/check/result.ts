// What `check` prints. Scripts depend on these names.
import { reviewersAtWork } from '../../../core/review/at-work.ts';
import { blockingReviewers } from '../../../core/review/people.ts';
import { ciNotes, greenRemarks } from '../../../core/messages/ci.ts';
import { repoName } from '../../../core/model/refs.ts';
import { hasConflicts, mustBeUpdated } from '../../../core/rules/branch.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { Snapshot } from '../../../core/model/snapshot.ts';
import { type MergeStatus, mergeStatusOf, type Status, statusOf } from '../../../core/report/status.ts';
import { list } from '../../../core/basics/text.ts';
import { ADVICE, applicable, behindBaseAdvice } from '../advice.ts';
import { type FullCheck, fullCheck } from '../check-shapes.ts';
import type { Diagnoses } from '../diagnoses.ts';
import { type FirstLook, takeFirstLook } from '../first-look.ts';
import { type ReviewItems, reviewItems, type Waiting } from '../review-items.ts';
import {
  type AgentComment,
  agentComment,
  type FullComment,
  fullComment,
  type FullThread,
  fullThread,
} from '../review-shapes.ts';
import type { Session } from '../session.ts';
import { inlineCommand } from '../shell.ts';

type MergeFields = Pick<Snapshot, 'state' | 'isDraft' | 'mergeable' | 'reviewDecision' | 'mergeStateStatus'>;

interface CheckLists extends Record<'passing' | 'failing' | 'inProgress' | 'skipped' | 'filtered', FullCheck[]> {
  filteredNames: string[];
  blockedByFilteredCheck: boolean;
  /** Required, and not reported. */
  missing: string[];
  /** Workflows and jobs that are still to start, by the repository's files. */
  expected?: string[];
  /** For a person. They hold back a merge, but not review. */
  waiting?: FullCheck[];
  /** What is expected, and why a check does not count. */
  notes?: string[];
}

export interface CheckResult {
  pr: number;
  nodeId: string;
  repo: string;
  headSha: string;
  status: Status;
  baseBranch: string;
  /** Null for a fresh read. */
  cacheAgeSeconds: number | null;
  mergeStatus: MergeFields & { status: MergeStatus; copilotReviewInProgress: boolean };
  checks: CheckLists;
  /** `check` resolves nothing, so two of the old tool's lists are always empty. */
  threads: {
    actionable: FullThread[];
    autoResolved: [];
    autoResolveErrors: [];
    firstLook: FirstLook['firstLookThreads'];
  };
  comments: { actionable: FullComment[]; firstLook: FirstLook['firstLookComments'] };
  changesRequestedReviews: AgentComment[];
  reviewSummaries: AgentComment[];
  firstLookSummaries: AgentComment[];
  editedSummaries: AgentComment[];
  approvedReviews: AgentComment[];
  waitingForPerson: Waiting[];
  instructions: string[];
}

/** A closed pull request is read only in part, which is too little to call it anything. */
export function checkStatus(situation: Situation): Status {
  return situation.pr.state === 'OPEN' ? statusOf(situation) : 'UNKNOWN';
}

export function toCheckResult(
  session: Session,
  situation: Situation,
  diagnoses: Diagnoses,
  cacheAgeSeconds: number | null,
): CheckResult {
  const { pr, settings } = situation;
  const { state, isDraft, mergeable, reviewDecision, mergeStateStatus } = pr;
  const items = reviewItems(situation);
  const firstLook = takeFirstLook(session, situation, items);
  const hasFirstLook = firstLook.firstLookThreads.length + firstLook.firstLookComments.length > 0;
  return {
    pr: pr.ref.number,
    nodeId: pr.id,
    repo: repoName(pr.ref),
    headSha: pr.head.sha,
    status: checkStatus(situation),
    baseBranch: pr.base.name,
    cacheAgeSeconds,
    mergeStatus: {
      status: mergeStatusOf(situation),
      state,
      isDraft,
      mergeable,
      reviewDecision,
      mergeStateStatus,
      copilotReviewInProgress: blockingReviewers(pr, settings).length > 0,
    },
    checks: checkLists(situation, diagnoses),
    threads: {
      actionable: items.threads.map((thread) => fullThread(situation, thread)),
      autoResolved: [],
      autoResolveErrors: [],
      firstLook: firstLook.firstLookThreads,
    },
    comments: {
      actionable: items.comments.map((comment) => fullComment(situation, comment)),
      firstLook: firstLook.firstLookComments,
    },
    changesRequestedReviews: items.changeRequests.map((review) => agentComment(situation, review)),
    reviewSummaries: firstLook.seenSummaries,
    firstLookSummaries: firstLook.firstLookSummaries,
    editedSummaries: firstLook.editedSummaries,
    approvedReviews: items.approvals.map((review) => agentComment(situation, review)),
    waitingForPerson: state === 'OPEN' ? items.waitingForPerson : [],
    instructions: applicable(
      ...(state === 'OPEN' ? findings(session, situation, items) : [`The pull request is ${state.toLowerCase()}.`]),
      hasFirstLook && ADVICE.firstLook,
      cacheAgeSeconds !== null && 'This answer is from the cache. Add --no-cache for a fresh one.',
    ),
  };
}

function checkLists({ pr, checks }: Situation, diagnoses: Diagnoses): CheckLists {
  const { passed, failing, running, skipped, filtered, missing, waiting } = checks;
  const expected = [...checks.expected.map(({ name }) => name), ...checks.deferred];
  const notes = ciNotes(pr, checks).map(({ text }) => text);
  return {
    passing: passed.map((check) => fullCheck(check, 'passed')),
    failing: failing.map((check) => fullCheck(check, 'failing', diagnoses.of(check))),
    inProgress: running.map((check) => fullCheck(check, 'in_progress')),
    skipped: skipped.map((check) => fullCheck(check, 'skipped')),
    filtered: filtered.map((check) => fullCheck(check, 'filtered')),
    filteredNames: filtered.map(({ name }) => name),
    blockedByFilteredCheck:
      pr.mergeStateStatus === 'BLOCKED' && failing.length + running.length === 0 && filtered.length > 0,
    missing,
    ...(expected.length > 0 && { expected }),
    ...(waiting.length > 0 && { waiting: waiting.map((check) => fullCheck(check, 'in_progress')) }),
    ...(notes.length > 0 && { notes }),
  };
}

/** Every reason for the status, since one word cannot hold them all. */
function findings(session: Session, situation: Situation, items: ReviewItems): (string | false)[] {
  const { pr, checks } = situation;
  const status = statusOf(situation);
  const reviewers = reviewersAtWork(situation).map(({ name }) => name);
  const hasFeedback = items.threads.length + items.comments.length + items.changeRequests.length > 0;
  return [
    status === 'READY' &&
      `Every check is green and no feedback is open${pr.isDraft ? ', but it is a draft' : ''}.${greenRemarks(checks)}`,
    checks.waiting.length > 0 && 'Do not merge it while a check waits for a person.',
    status !== 'READY' && 'Do not call the pull request ready.',
    status === 'UNKNOWN' && 'GitHub has not yet worked out whether it can be merged. Look again shortly.',
    pr.head.branchSha !== pr.head.sha && 'Its branch has moved or is gone, and the pull request does not show that.',
    hasConflicts(pr) && 'The branch conflicts with its base. Bring in the base and resolve the conflicts.',
    mustBeUpdated(pr) && 'Branch protection requires the branch to be brought up to date with its base.',
    behindBaseAdvice(situation),
    checks.failing.length > 0 &&
      `An actionable failure needs a change to the code. ${inlineCommand(session, 'iterate')} reruns the other kinds.`,
    checks.running.length > 0 && 'Checks are still running.',
    checks.missing.length > 0 && 'Required checks have not reported.',
    checks.expected.length > 0 && `${list(checks.expected.map(({ name }) => name))} has not started.`,
    checks.deferred.length > 0 && `${list(checks.deferred)} will not run until it leaves draft.`,
    pr.queueRemoval !== undefined && 'The merge queue threw this commit out.',
    checks.unreported && 'No check has reported. If the repository has no CI, set checks.expectNone.',
    reviewers.length > 0 && `Wait for ${list(reviewers)} to finish reviewing.`,
    hasFeedback && `Feedback is open. Start on it with ${inlineCommand(session, 'resolve', '--fetch')}.`,
    items.waitingForPerson.length > 0 && ADVICE.waiting,
  ];
}
