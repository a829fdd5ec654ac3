// Brings the memory up to date with a snapshot, before anything is decided.
import { afterProgress } from './remember/stalls.ts';
import { authorsTexts } from './review/outsiders.ts';
import { takeCommands } from './remember/take-commands.ts';
import { noticeQueueRecovery } from './remember/ci.ts';
import type { Policy } from './model/decision.ts';
import { MINUTE } from './basics/duration.ts';
import { failuresToRemedy } from './situation/remedies.ts';
import { appendBounded, withHead, type Memory } from './model/memory.ts';
import { countAttempts, afterPush } from './remember/after-effect.ts';
import { CONFLICT, DRAFT } from './model/subjects.ts';
import { noticeReporters } from './rules/pauses.ts';
import { survey, type Situation } from './situation/situation.ts';
import type { Snapshot } from './model/snapshot.ts';

/** After this long, a branch that is back where it was has been reset, and is not merely slow to show our push. */
const PUSH_LAG_MS = 2 * MINUTE;

export function observe(pr: Snapshot, remembered: Memory, policy: Policy, now: number): Situation {
  const answered = pr.unread ? remembered : takeAnswers(pr, remembered, now);
  const informed = afterProgress(pr.unread ? answered : followOutbox(pr, datedApproval(pr, answered), now), 'read');
  const situation = survey(pr, informed, policy, now);
  if (pr.unread) return { ...situation, memory: { ...informed, head: situation.head } };
  const memory = [
    noticeNewHead,
    noticeReadyRequest,
    noticeDraft,
    noticeFlakes,
    noticeInherited,
    noticeReporters,
    noticeQueueRecovery,
    forgetSettled,
  ].reduce((soFar, step) => step(soFar, situation), informed);
  return { ...situation, memory, head: memory.head ?? situation.head };
}

/** Once the head has moved under a question, whoever answers next may have read the commit before. */
function takeAnswers(pr: Snapshot, memory: Memory, now: number): Memory {
  const { escalation, mustNameCommit } = memory;
  if (!escalation?.offers.includes('approve') || escalation.headSha === pr.head.sha)
    return takeCommands(pr, memory, now);
  const answered = takeCommands(pr, { ...memory, mustNameCommit: true }, now);
  // An approval that crossed with the push is refused, but no answer to the old question is on its way any more.
  const hasCrossed = answered.answers.some((given) => given.decision === 'approve' && !memory.answers.includes(given));
  return hasCrossed && !mustNameCommit ? { ...answered, mustNameCommit } : answered;
}

/** The first release did not note which texts an approval covers, so it covers those that are there now. */
function datedApproval(pr: Snapshot, memory: Memory): Memory {
  return memory.approvedSha && !memory.approvedTexts ? { ...memory, approvedTexts: authorsTexts(pr) } : memory;
}

/** Finished work is kept only while it rests on the head, or is part of it. */
function followOutbox(pr: Snapshot, memory: Memory, now: number): Memory {
  const { outbox } = memory;
  if (!outbox?.change) return memory;
  const { toSha } = outbox.change;
  const isOnBranch = [pr.head.sha, pr.head.branchSha, ...pr.head.recentShas].includes(toSha);
  if (isOnBranch) return outbox.pushedAt === null ? afterPush(memory, pr, now) : memory;
  // Only the push can tell whether the new head is GitHub's copy of the change.
  const isCleared = outbox.approved || outbox.change.holds.length === 0;
  if (outbox.change.viaApi && isCleared && outbox.pushedAt === null) return memory;
  const mayStillShow = outbox.pushedAt === null || now < outbox.pushedAt + PUSH_LAG_MS;
  if (pr.head.sha === outbox.fromSha && mayStillShow) return memory;
  // Losing a race against a person's push is no failed attempt.
  const refund = outbox.pushedAt === null ? outbox.subjects : [];
  return { ...countAttempts(memory, refund, -1), outbox: null };
}

function isFeedback(subject: string): boolean {
  return subject.includes('@');
}

function noticeNewHead(memory: Memory, { head }: Situation): Memory {
  if (memory.head === head) return memory;
  // What the agent said of a failure or a conflict holds for the code that it saw, and for its own push.
  const isOurs = memory.outbox?.change?.toSha === head.sha;
  const obstacles = memory.obstacles.filter(({ subject }) => subject !== null && (isOurs || isFeedback(subject)));
  return { ...countAttempts(afterProgress(memory, 'work'), memory.handedOver), head, obstacles, handedOver: [] };
}

/** The read shows what came of a request whose answer was lost. */
function noticeReadyRequest(memory: Memory, { pr, head }: Situation): Memory {
  if (pr.isDraft) return withHead(memory, { readyRequest: null });
  return head.readyRequest === 'sent' ? withHead(memory, { readyRequest: null, markedReady: true }) : memory;
}

function noticeDraft(memory: Memory, { pr, head, now }: Situation): Memory {
  if (pr.isDraft) return withHead(memory, { wasDraft: true });
  return head.wasDraft ? withHead(memory, { wasDraft: false, leftDraftAt: now }) : memory;
}

/** A failure whose check has since passed on the same commit was a flake. Its finding has then done its work. */
function noticeFlakes(memory: Memory, { pr, head, checks, now }: Situation): Memory {
  const failing = new Set(checks.failing.map(({ subject }) => subject));
  const passed = new Set(checks.passed.map(({ subject }) => subject).filter((subject) => !failing.has(subject)));
  const findings = Object.entries(head.findings);
  const flakes = findings
    .filter(([, { subject, blocker, wasStopped }]) => passed.has(subject) && !blocker && !wasStopped)
    .map(([checkId, { name, signature, reason, url }]) => ({
      checkId,
      name,
      signature,
      reason,
      url,
      number: pr.ref.number,
      at: now,
    }));
  return withHead(
    { ...memory, unreportedFlakes: appendBounded(memory.unreportedFlakes, flakes, 20) },
    { findings: Object.fromEntries(findings.filter(([, { subject }]) => !passed.has(subject))) },
  );
}

function noticeInherited(memory: Memory, situation: Situation): Memory {
  const subjects = failuresToRemedy(situation, 'await-base').map(({ check }) => check.subject);
  return withHead(memory, { inherited: appendBounded(situation.head.inherited, subjects, 100) });
}

/** A skip or an obstacle lasts as long as what it is about. */
function forgetSettled(memory: Memory, { pr, head, checks, feedback }: Situation): Memory {
  const unsettled = new Set(feedback.filter(({ state }) => state !== 'answered').map(({ subject }) => subject));
  const failing = new Set(checks.failing.map(({ subject }) => subject));
  const passed = new Set(checks.passed.map(({ subject }) => subject));
  const lasts = (subject: string): boolean => {
    if (subject === DRAFT) return pr.isDraft;
    if (subject === CONFLICT) return pr.mergeable !== 'MERGEABLE' || head.update?.result === 'conflict';
    return isFeedback(subject) ? unsettled.has(subject) : failing.has(subject) || !passed.has(subject);
  };
  return {
    ...memory,
    skipped: memory.skipped.filter(lasts),
    obstacles: memory.obstacles.filter(({ subject, skips }) => {
      if (subject !== null) return lasts(subject);
      // Work in the outbox would only be sent, and refused, again.
      return skips.length === 0 || memory.outbox !== null || skips.some(lasts);
    }),
    // A check's attempts outlive its passing, or two fixes that undo each other would take turns for ever.
    attempts: Object.fromEntries(
      Object.entries(memory.attempts).filter(([subject]) => !isFeedback(subject) || lasts(subject)),
    ),
  };
}
