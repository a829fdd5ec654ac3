// Rules about checks, apart from those that need a change to the code.
import type { Check } from '../ci/checks.ts';
import { isHeldRun } from '../ci/people.ts';
import type { CheckRef, Decision, Rerun } from '../model/decision.ts';
import { DRAFT } from '../model/subjects.ts';
import { failuresToRemedy, RERUN_LAG_MS, type FailedCheck } from '../situation/remedies.ts';
import { ciNotes, describeMissing, explainMissing } from '../messages/ci.ts';
import { checkTitle } from '../messages/mentions.ts';
import * as ask from '../messages/questions.ts';
import { isSkipped, waitingSince, type Situation } from '../situation/situation.ts';
import { list, oneLine } from '../basics/text.ts';
import { updateBranch } from './branch.ts';
import { markReady } from './ready.ts';
import { escalate, pollFor, waitFor } from './decisions.ts';

export function checkRef(check: Check): CheckRef {
  return { id: check.id, name: checkTitle(check), subject: check.subject };
}

function namesOf(failures: FailedCheck[]): string {
  return list(failures.map(({ check }) => checkTitle(check)));
}

export function diagnoseFailures(situation: Situation): Decision | null {
  const unread = failuresToRemedy(situation, 'diagnose');
  if (unread.length === 0) return null;
  const checkIds = unread.map(({ check }) => check.id);
  return { action: 'wait', reason: `Reading why ${namesOf(unread)} failed.`, effect: { kind: 'diagnose', checkIds } };
}

export function askAboutCi(situation: Situation): Decision | null {
  const unpaid = failuresToRemedy(situation, 'pay');
  if (unpaid.length > 0) return escalate(ask.billing(unpaid));
  const unapproved = failuresToRemedy(situation, 'approve');
  return unapproved.length > 0 ? escalate(ask.ciApproval(unapproved)) : null;
}

/** The base may hold the cure. That is tried once for each check, or a busy base would keep the branch moving. */
export function rebaseFlaky(situation: Situation): Decision | null {
  const { pr, memory, settings } = situation;
  const isBehind = pr.mergeStateStatus === 'BEHIND' || (pr.base.health?.behindBy ?? 0) > 0;
  if (!isBehind || !settings.actions.autoRebase || !pr.head.acceptsPushes) return null;
  const subjectOf = ({ check }: FailedCheck): string => `rebase:${check.subject}`;
  const flaky = failuresToRemedy(situation, 'rerun').filter(
    (failure) =>
      failure.finding?.kind === 'flaky' && !failure.finding.timesFlaked && !memory.attempts[subjectOf(failure)],
  );
  if (flaky.length === 0) return null;
  return updateBranch(situation, `${namesOf(flaky)} looks flaky, and the branch is behind.`, flaky.map(subjectOf));
}

export function rerunTransient(situation: Situation): Decision | null {
  const due = failuresToRemedy(situation, 'rerun').filter(({ check }) => check.runFinished);
  const [first] = due;
  if (!first) return null;
  const runs = new Map<number, Rerun>();
  for (const { check } of due) {
    if (!check.run) continue;
    const earlier = runs.get(check.run.id)?.checks ?? [];
    runs.set(check.run.id, { runId: check.run.id, checks: [...earlier, checkRef(check)] });
  }
  const cause = first.finding?.timesFlaked ? `a known flake (${first.finding.reason})` : first.finding?.reason;
  const isDisowned = situation.head.unrelated?.[first.check.subject] === first.check.id;
  const reason = `Rerunning ${namesOf(due)}: ${isDisowned ? 'the agent calls it unrelated' : oneLine(cause ?? 'it was cancelled')}`;
  return { action: 'rerun_ci', reason, effect: { kind: 'rerun', runs: [...runs.values()] } };
}

export function awaitBase(situation: Situation): Decision | null {
  const base = situation.pr.base.name;
  const inherited = failuresToRemedy(situation, 'await-base');
  // The end of the base's CI is no event on this pull request.
  if (inherited.length > 0)
    return pollFor(situation, `${namesOf(inherited)} fails on ${base} too. Waiting for a fix there.`);
  const cured = failuresToRemedy(situation, 'catch-up');
  return cured.length > 0 ? updateBranch(situation, `${namesOf(cured)} passes on ${base} again.`) : null;
}

export function awaitChecks(situation: Situation): Decision | null {
  const { pr, checks, now } = situation;
  if (checks.running.length > 0) {
    const progress = checks.running.map(({ id, status }) => `${id} ${status}`).toSorted();
    const reason = `Waiting for ${list(checks.running.map(checkTitle))}.`;
    // The end of a run on the merge queue's commit is no event on this pull request.
    if (checks.running.every(({ isFromQueue }) => isFromQueue)) return pollFor(situation, reason);
    return waitFor(situation, reason, progress);
  }
  const due = failuresToRemedy(situation, 'rerun', 'rerunning');
  const held = due.filter(({ check, remedy }) => remedy === 'rerun' && isHeldRun(check.run?.id, pr.checks));
  if (held.length > 0) return escalate(ask.rerunHeld(held));
  if (due.length > 0) {
    return { ...waitFor(situation, `Waiting for ${namesOf(due)} to run again.`), wakeAt: now + RERUN_LAG_MS };
  }
  // Not before the rest is dealt with, so that the night is not lost to it and a person is called once.
  const unmendable = failuresToRemedy(situation, 'person');
  if (unmendable.length > 0) return escalate(ask.ciNeedsPerson(unmendable));
  if (checks.failing.length > 0) {
    return {
      action: 'wait',
      reason: `Not green: ${list(checks.failing.map(({ name }) => name))} was left to a person.`,
    };
  }
  return checks.missing.length + checks.expected.length > 0 || checks.unreported ? awaitMissingChecks(situation) : null;
}

function awaitMissingChecks(situation: Situation): Decision {
  const { pr, checks, settings, now } = situation;
  const reason = describeMissing(checks);
  const { waitKey } = waitFor(situation, reason);
  if (isSkipped(situation, waitKey)) return { action: 'wait', reason };
  const graceEndsAt = waitingSince(situation, waitKey) + settings.checks.registrationGraceMs;
  if (now < graceEndsAt) return { action: 'wait', reason, waitKey, wakeAt: graceEndsAt };
  // A prediction can be wrong, so a person may waive it. What GitHub requires, nobody can.
  const isPredicted = checks.missing.length === 0 && checks.expected.length > 0;
  const subjects = isPredicted ? checks.expected.map(({ subject }) => subject) : [waitKey];
  return { ...escalate(ask.checksMissing(explainMissing(checks), subjects, ciNotes(pr, checks))), waitKey };
}

/** The queue threw it out for its checks, and shows none that failed. Any answer since then settles that. */
export function askAboutQueue({ pr, memory }: Situation): Decision | null {
  const removal = pr.queueRemoval;
  if (!removal || (removal.checks.length > 0 && !/time/i.test(removal.reason ?? ''))) return null;
  const isAnswered = memory.answers.some(({ at, refusal }) => at >= removal.at && refusal === null);
  return isAnswered ? null : escalate(ask.removedFromQueue(removal.reason));
}

/** CI that passes over drafts cannot be green on one, so the draft is left in order to run it. */
export function leaveDraftForCi(situation: Situation): Decision | null {
  const { checks, head, policy } = situation;
  if (checks.deferred.length === 0 || isSkipped(situation, DRAFT)) return null;
  const names = list(checks.deferred);
  const effect = markReady(situation)?.effect;
  if (effect) {
    const reason = `All that can run on a draft is green. Marking it ready for review, so that ${names} runs.`;
    return { action: 'mark_ready', reason, effect };
  }
  // Somebody who made it a draft again, or never handed it over, needs no telling.
  if (head.markedReady || policy.enrolment === 'all') {
    return { action: 'wait', reason: `Waiting for it to leave draft, so that ${names} runs.` };
  }
  return escalate(ask.draftHoldsCi(names));
}
