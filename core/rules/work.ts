// Rules about what needs a change to the code, or an answer: failures, feedback and conflicts.
import type { Asker, Decision, Work } from '../model/decision.ts';
import { formatDuration, SECOND } from '../basics/duration.ts';
import { failuresToRemedy, withRemedies } from '../situation/remedies.ts';
import { standingReviews, type Feedback } from '../review/feedback.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import { spentSinceRetry } from '../model/memory.ts';
import { describeWork } from '../messages/mentions.ts';
import * as ask from '../messages/questions.ts';
import { isTrusted } from '../review/people.ts';
import { senderOf } from '../review/bots/senders.ts';
import type { Settings } from '../model/settings.ts';
import { isSkipped, waitingSince, type Situation } from '../situation/situation.ts';
import type { Review } from '../model/snapshot.ts';
import { readSuggestion } from '../review/suggestions.ts';
import { count } from '../basics/text.ts';
import { only, subjectsOf, type Backlog } from '../situation/backlog.ts';
import { conflictNeedsWork } from './branch.ts';
import { checkRef } from './ci.ts';
import { debounceEndsAt } from './pauses.ts';
import { escalate } from './decisions.ts';

/** More would swamp an agent, and their verdicts would not fit in one payload. The rest come in the next batch. */
const MAX_BATCH = 50;

export function isSummary({ kind, requestsChanges, place }: Feedback): boolean {
  return kind === 'review' && !requestsChanges && !place;
}

/** Change requests that do not say what to change: no summary, and no thread by that reviewer. */
function unexplainedRequests(situation: Situation): Review[] {
  const { pr, settings, feedback } = situation;
  return standingReviews(pr, 'CHANGES_REQUESTED').filter(
    ({ id, author }) =>
      isTrusted(author, pr, settings) &&
      !(senderOf(author, settings) && settings.review.bots === 'ignore') &&
      !isSkipped(situation, id) &&
      !feedback.some((item) => item.id === id) &&
      !pr.threads.some(({ comments }) => comments.some((comment) => comment.author?.login === author?.login)),
  );
}

/** The feedback that stands between the pull request and ready. A caller is shown summaries, but not sent to them. */
export function pendingFeedback(situation: Situation): (Feedback | Review)[] {
  const open = situation.feedback.filter(({ state }) => state === 'open');
  return [
    ...open.filter((item) => situation.policy.fixer !== 'caller' || !isSummary(item)),
    ...unexplainedRequests(situation),
  ];
}

function backlogOf(situation: Situation): Backlog {
  const failures = failuresToRemedy(situation, 'fix');
  const conflict = conflictNeedsWork(situation);
  const hasWork = conflict || failures.length > 0 || pendingFeedback(situation).length > 0;
  return { feedback: hasWork ? situation.feedback.filter(({ state }) => state === 'open') : [], failures, conflict };
}

/** One that was tried and is still open could not be applied, and one under discussion may no longer be wanted. */
function isPlainSuggestion({ memory, policy, settings }: Situation, { thread, subject }: Feedback): boolean {
  if (!thread || thread.comments.length > 1 || !settings.actions.commitSuggestions) return false;
  if (policy.fixer !== 'caller' && memory.attempts[subject]) return false;
  return 'suggestion' in (readSuggestion(thread) ?? {});
}

export function mayResolve({ isFromBot }: Feedback, settings: Settings): boolean {
  return isFromBot || settings.review.humans !== 'reply';
}

/** An outdated thread that may be resolved with no answer. */
export function hasLapsed(item: Feedback, settings: Settings): boolean {
  return item.state === 'outdated' && mayResolve(item, settings);
}

export function tidyUp({ feedback, memory, policy, settings }: Situation): Decision | null {
  // A caller is told what to close, and closes it itself.
  if (policy.fixer === 'caller') return null;
  const { autoResolveOutdated, autoMinimizeSuppressed } = settings.actions;
  const idsOf = (keep: (item: Feedback) => boolean): string[] =>
    feedback
      .filter((item) => keep(item) && !memory.tidied.includes(item.id))
      .slice(0, 10)
      .map(({ id }) => id);
  const resolveIds = idsOf((item) => autoResolveOutdated && hasLapsed(item, settings));
  const minimizeIds = idsOf(({ state, kind }) => autoMinimizeSuppressed && state === 'spent' && kind === 'comment');
  if (resolveIds.length + minimizeIds.length === 0) return null;
  const reason =
    resolveIds.length > 0
      ? `Resolving ${count(resolveIds.length, 'outdated thread')}.`
      : `Hiding ${count(minimizeIds.length, 'bot notice')}.`;
  return { action: 'wait', reason, keepsReadyDelay: true, effect: { kind: 'tidy', resolveIds, minimizeIds } };
}

export function askAboutWork(situation: Situation): Decision | null {
  const { memory, policy, settings } = situation;
  const backlog = backlogOf(situation);
  const { feedback, failures, conflict } = backlog;

  const handedUp = only(backlog, (subject) => memory.obstacles.some((obstacle) => obstacle.subject === subject));
  if (subjectsOf(handedUp).length > 0)
    return escalate(ask.needsHuman(handedUp, subjectsOf(handedUp), memory.obstacles));

  const limit = settings.iterate.fixAttemptsPerThread;
  const stubborn = only(backlog, (subject) => (memory.attempts[subject] ?? 0) >= limit);
  if (subjectsOf(stubborn).length > 0) return escalate(ask.thrash(stubborn, subjectsOf(stubborn), limit));

  const adrift = feedback.filter(
    ({ thread }) => thread && (!thread.path || (!thread.line && !thread.isOutdated && thread.subjectType === 'LINE')),
  );
  if (adrift.length > 0) return escalate(ask.missingLocation(adrift));

  // An agent can act on a request's summary. Anybody else needs a thread or a comment to go on.
  const isConcrete = (item: Feedback): boolean =>
    policy.fixer === 'agent' || item.kind !== 'review' || item.place !== null;
  const requests = [...unexplainedRequests(situation), ...feedback.filter((item) => item.requestsChanges)];
  if (requests.length === 0 || conflict || failures.length > 0 || feedback.some(isConcrete)) return null;
  return escalate(ask.changesRequested(requests));
}

export function fixCode(situation: Situation): Decision | null {
  const { pr, memory, policy } = situation;
  const backlog = backlogOf(situation);
  const subjects = subjectsOf(backlog);
  if (subjects.length === 0) return null;

  if (policy.fixer === 'caller') {
    const waitKey = `work:${fingerprint([pr.head.sha, subjects])}`;
    const work = toWork(situation, backlog);
    return { action: 'fix_code', reason: `To fix: ${describeWork(work)}.`, work, waitKey, mayStall: true };
  }
  const suggestions = backlog.feedback.filter((item) => isPlainSuggestion(situation, item));
  const forTools = failuresForAutofix(situation, backlog);
  if (policy.fixer === 'none' && suggestions.length + forTools.length === 0) {
    // With no push to come, a rerun is not wasted, and the question that follows it is the whole question.
    const canRerun = withRemedies(situation).some(({ remedy, check }) => remedy === 'rerun' && check.runFinished);
    return canRerun && !backlog.conflict ? null : escalate(ask.needsFix(backlog, subjects));
  }
  if (!pr.head.acceptsPushes) return escalate(ask.branchNotWritable(pr, subjects));
  if (pr.head.isFork && memory.approvedSha !== pr.head.sha) return escalate(ask.forkApproval(pr, backlog, subjects));

  const batch =
    policy.fixer === 'none'
      ? { feedback: suggestions.slice(0, MAX_BATCH), failures: forTools, conflict: false }
      : { ...backlog, feedback: backlog.feedback.slice(0, MAX_BATCH) };
  const work = toWork(situation, batch);
  const fix: Decision = { action: 'fix_code', reason: `Fixing ${describeWork(work)}.`, effect: { kind: 'fix', work } };
  // A suggestion that turns out not to apply goes to the agent, so during a usage limit those wait too.
  const mayNeedAgent = work.subjects.length > work.suggestionIds.length || situation.now < memory.agentPausedUntil;
  return mayNeedAgent ? whenAgentMayRun(situation, backlog, fix) : fix;
}

/** With no agent, only tools that the operator has named are run, and each failure gets them once. */
function failuresForAutofix({ memory, settings }: Situation, { failures }: Backlog): Backlog['failures'] {
  return Array.isArray(settings.agent.autofix) ? failures.filter(({ check }) => !memory.attempts[check.subject]) : [];
}

function toWork(situation: Situation, batch: Backlog): Work {
  return {
    feedback: batch.feedback.map(({ id, kind, revision, thread }) => ({
      id,
      kind,
      revision,
      ...(thread?.isOutdated && { wasOutdated: true }),
    })),
    suggestionIds: batch.feedback.filter((item) => isPlainSuggestion(situation, item)).map(({ id }) => id),
    checks: batch.failures.map(({ check }) => checkRef(check)),
    conflict: batch.conflict,
    askedBy: askerOf(batch),
    subjects: subjectsOf(batch),
  };
}

function askerOf({ feedback, failures, conflict }: Backlog): Asker | undefined {
  if (feedback.some(({ isFromBot }) => !isFromBot)) return 'person';
  return failures.length === 0 && !conflict ? 'bots' : undefined;
}

function whenAgentMayRun(situation: Situation, backlog: Backlog, fix: Decision): Decision {
  const { memory, settings, now } = situation;
  const { maxRuns, maxCostUsd } = settings.agent;
  const subjects = subjectsOf(backlog);
  const { agentRuns, costUsd } = spentSinceRetry(memory);
  if (agentRuns >= maxRuns || costUsd >= maxCostUsd) {
    return escalate(ask.agentBudget(backlog, subjects, { agentRuns, costUsd }, settings.agent));
  }
  if (now < memory.agentPausedUntil) {
    const reason = `The agent's usage limit resets at ${new Date(memory.agentPausedUntil).toISOString()}.`;
    return { action: 'wait', reason, wakeAt: memory.agentPausedUntil };
  }
  const waitKey = `work:${fingerprint(subjects)}`;
  const changedAt = waitingSince(situation, waitKey);
  const quietAt = debounceEndsAt(situation, backlog, changedAt);
  if (now >= quietAt) return { ...fix, waitKey };
  const quietMs = Math.ceil((quietAt - changedAt) / SECOND) * SECOND;
  const reason = `Waiting for ${formatDuration(Math.min(quietMs, settings.agent.debounceMs))} of quiet, so that one run can fix everything.`;
  return { action: 'wait', reason, waitKey, wakeAt: quietAt };
}
