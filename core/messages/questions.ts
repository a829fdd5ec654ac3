// The questions that the rules ask. Each says what blocks and what would mend it. stall.ts has the one about a failing step.
import type { AnswerKind } from '../model/answers.ts';
import type { Mention, Question, Trigger } from '../model/decision.ts';
import { formatDuration } from '../basics/duration.ts';
import type { FailedCheck } from '../situation/remedies.ts';
import type { Feedback } from '../review/feedback.ts';
import type { Change } from '../model/fix.ts';
import type { Obstacle } from '../model/memory.ts';
import type { Backlog } from '../situation/backlog.ts';
import type { AgentSettings } from '../model/settings.ts';
import type { Review, Snapshot } from '../model/snapshot.ts';
import { DRAFT } from '../model/subjects.ts';
import { clip, count, dollars, list, oneLine, shortSha } from '../basics/text.ts';
import { authorsTexts } from '../review/outsiders.ts';
import { firstFew, mentionBacklog, mentionCheck, mentionFeedback } from './mentions.ts';

/** `retry` and `stop` are always on offer, and `skip` whenever there is something to skip. */
function question(trigger: Trigger, message: string, subjects: string[] = [], details: Mention[] = []): Question {
  const offers: AnswerKind[] = subjects.length > 0 ? ['retry', 'skip', 'stop'] : ['retry', 'stop'];
  return { triggers: [trigger], message: clip(message, 2000), details, offers, subjects };
}

function toApprove(asked: Question): Question {
  return { ...asked, offers: ['approve', ...asked.offers] };
}

function aboutChecks(trigger: Trigger, message: string, failures: FailedCheck[]): Question {
  const details = firstFew(failures, ({ check, finding }) => mentionCheck(check, finding));
  return question(
    trigger,
    message,
    failures.map(({ check }) => check.subject),
    details,
  );
}

export function needsFix(backlog: Backlog, subjects: string[]): Question {
  const message = 'This needs a change or an answer, and no agent is configured. Deal with it, or set agent.kind.';
  return question('needs-fix', message, subjects, mentionBacklog(backlog));
}

export function needsHuman(backlog: Backlog, subjects: string[], obstacles: Obstacle[]): Question {
  const notes = obstacles.filter(({ subject }) => subject && subjects.includes(subject)).map(({ message }) => message);
  const message = `The agent says that this is for a person to decide: ${[...new Set(notes)].slice(0, 3).join(' / ')}`;
  return question('needs-human', message, subjects, mentionBacklog(backlog));
}

export function thrash(backlog: Backlog, subjects: string[], attempts: number): Question {
  const message = `Still not fixed after ${count(attempts, 'attempt')}. Fix it by hand, or retry with a hint.`;
  return question('fix-thrash', message, subjects, mentionBacklog(backlog));
}

export function agentBudget(
  backlog: Backlog,
  subjects: string[],
  spent: { agentRuns: number; costUsd: number },
  { maxRuns, maxCostUsd }: AgentSettings,
): Question {
  const used = `${spent.agentRuns} of ${count(maxRuns, 'run')} and ${dollars(spent.costUsd)} of ${dollars(maxCostUsd)}`;
  return question('agent-budget', `The agent has used ${used}, and work is left.`, subjects, mentionBacklog(backlog));
}

export function turnBudget(maxTurns: number, next: string): Question {
  return question(
    'turn-budget',
    `It has taken ${count(maxTurns, 'action')}, which is watch.maxTurns. Next would be: ${next}`,
  );
}

export function waitedTooLong(timeoutMs: number, reason: string, waitKey: string): Question {
  return question('stall-timeout', `Nothing has moved for ${formatDuration(timeoutMs)}. ${reason}`, [waitKey]);
}

export function missingLocation(threads: Feedback[]): Question {
  const message = 'A review thread names no place in the code, so it cannot be fixed unattended. Answer it by hand.';
  return question(
    'thread-missing-location',
    message,
    threads.map(({ subject }) => subject),
    firstFew(threads, mentionFeedback),
  );
}

export function changesRequested(requests: (Feedback | Review)[]): Question {
  const message =
    'Changes were requested, with no thread or comment to act on. Ask the reviewer, or dismiss the review.';
  const subjects = requests.map((request) => ('subject' in request ? request.subject : request.id));
  const details = firstFew(requests, ({ author, url }) => ({ text: `${author?.login ?? 'unknown'}'s review`, url }));
  return question('pr-level-changes-requested', message, subjects, details);
}

export function checksMissing(cause: string, subjects: string[], notes: Mention[]): Question {
  return question(
    'checks-missing',
    cause,
    subjects,
    firstFew(notes, (note) => note),
  );
}

export function draftHoldsCi(names: string): Question {
  const message = `${names} does not run on a draft, and actions.autoMarkReady is off. Mark it ready for review.`;
  return question('checks-missing', message, [DRAFT]);
}

export function ciNeedsPerson(failures: FailedCheck[]): Question {
  const names = list(failures.map(({ check }) => check.name));
  const message = `No change to the code can mend ${names}. Sign, label or authorize as it asks, and this goes on once it passes.`;
  return aboutChecks('ci-approval', message, failures);
}

export function rerunHeld(failures: FailedCheck[]): Question {
  const names = list(failures.map(({ check }) => check.name));
  const message = `${names} is due a rerun, which GitHub refuses while another job of its run waits for a person. Approve or reject that job.`;
  return aboutChecks('ci-approval', message, failures);
}

export function untested(waitKey: string, notes: Mention[]): Question {
  const message =
    'It is ready for review, but no test has run on it, so it is not merged. Make the tests run, or merge it by hand. If this repository has no CI, set checks.expectNone.';
  return checksMissing(message, [waitKey], notes);
}

export function removedFromQueue(reason: string | null): Question {
  const message = `The merge queue threw it out (${oneLine(reason ?? 'no reason given')}), and shows no failed check. Look at the pull request, then retry.`;
  return question('merge-failed', message);
}

export function billing(failures: FailedCheck[]): Question {
  return aboutChecks(
    'ci-billing',
    "CI is blocked by the account's billing or spending limit. Mend that, then retry.",
    failures,
  );
}

export function ciApproval(failures: FailedCheck[]): Question {
  const asked = aboutChecks(
    'ci-approval',
    'CI awaits approval or another action on GitHub. It goes on once that is given.',
    failures,
  );
  return { ...asked, details: firstFew(failures, ({ check }) => ({ text: oneLine(check.name), url: check.url })) };
}

export function forkApproval(pr: Snapshot, backlog: Backlog, subjects: string[]): Question {
  const message = `This comes from a fork, and fixing it would run its code on the worker. Read ${shortSha(pr.head.sha)} and what its author has written, then approve.`;
  return {
    ...toApprove(question('fork-approval', message, subjects, mentionBacklog(backlog))),
    heldTexts: authorsTexts(pr),
  };
}

export function forkUpdateApproval(pr: Snapshot, why: string): Question {
  const message = `${why} It comes from a fork, and a push from here would rewrite its branch and have CI run its code as ours. Read ${shortSha(pr.head.sha)}, then approve.`;
  return { ...toApprove(question('fork-approval', message)), heldTexts: authorsTexts(pr) };
}

export function branchNotWritable(pr: Snapshot, subjects: string[]): Question {
  const message =
    pr.head.branchSha === null
      ? `The branch ${oneLine(pr.head.name)} was deleted, and will not be created again. Restore it, or close the pull request.`
      : 'The fork does not accept pushes from this account. Ask its author to allow edits by maintainers.';
  return question('branch-not-writable', message, subjects);
}

export function baseUnknown(name: string): Question {
  return question(
    'base-branch-unknown',
    `The base branch "${oneLine(name)}" cannot be found. Give the pull request another base.`,
  );
}

export function needsUpdate(why: string, base: string): Question {
  return question('needs-update', `${why} actions.autoRebase is off, so bring in ${oneLine(base)} by hand.`);
}

export function heldChange({ toSha, holds }: Change, subjects: string[]): Question {
  const message = `The fix ${shortSha(toSha)} is held back by a guard. Read it with "pr-shepherd show", then approve or retry.`;
  const details = firstFew(holds, ({ detail }) => ({ text: oneLine(detail) }));
  return { ...toApprove(question('guard-hold', message, subjects, details)), heldSha: toSha };
}

export function pendingReview(viewer: string, subjects: string[]): Question {
  const message = `${viewer} has a review that is not submitted, and GitHub would hide the replies in it. Submit or discard it.`;
  return question('pending-review', message, subjects);
}

export function mergeFailed(wasAccepted: boolean): Question {
  const cause = wasAccepted
    ? 'It was sent to be merged, but is neither merged nor queued'
    : 'GitHub did not answer the merge';
  return question('merge-failed', `${cause}. Look at the pull request, then retry.`);
}

export function mergeUnknown({ base }: Snapshot): Question {
  const message = `A merge was sent and ${oneLine(base.name)} has moved since, yet the pull request is still open, so its commit may have landed. Look at ${oneLine(base.name)}: close the pull request if it has, and retry if it has not.`;
  return question('merge-failed', message);
}

export function mergeBlocked({ protection }: Snapshot): Question {
  const cause = protection.requiresSignatures
    ? 'The base requires signed commits, so see whether every commit is verified'
    : 'It may want signed commits, resolved conversations, a deployment or code scanning';
  const message = `It is green and approved, but a rule of the base blocks the merge, and GitHub does not say which. ${cause}. The merge box on the pull request names it.`;
  return question('merge-blocked', message);
}

export function invalidConfig(error: string): Question {
  return question(
    'invalid-config',
    `The config file on the default branch is broken, so nothing is done here. ${error}`,
  );
}

export function tooLarge(limit: string): Question {
  return question('too-large', limit);
}

export function obstacle({ trigger, message, skips }: Obstacle): Question {
  return question(trigger, message, skips);
}
