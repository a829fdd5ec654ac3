// Rules for a head that is green and has no work left.
import type { Decision } from '../model/decision.ts';
import { formatDuration } from '../basics/duration.ts';
import { waitsForPerson } from '../review/feedback.ts';
import { greenRemarks } from '../messages/ci.ts';
import { reviewersAtWork } from '../review/at-work.ts';
import { isSkipped, type Situation } from '../situation/situation.ts';
import { count, list } from '../basics/text.ts';
import { DRAFT } from '../model/subjects.ts';
import { end } from './ending.ts';
import { merge } from './merge.ts';
import { pollFor, waitFor } from './decisions.ts';

export function awaitReviewer(situation: Situation): Decision | null {
  const reviewers = reviewersAtWork(situation);
  if (reviewers.length === 0) return null;
  const reason = `Waiting for ${list(reviewers.map(({ name }) => name))} to finish reviewing.`;
  const wait = waitFor(situation, reason);
  if (isSkipped(situation, wait.waitKey)) return null;
  const ends = reviewers.flatMap(({ until }) => until ?? []);
  if (ends.length === 0) return wait;
  // No event announces a reaction.
  return { ...wait, wakeAt: Math.min(...ends, pollFor(situation, reason).wakeAt ?? Infinity) };
}

export function markReady(situation: Situation): Decision | null {
  const { pr, head, policy, settings } = situation;
  if (isSkipped(situation, DRAFT)) return null;
  // Once for each head: whoever turned it back into a draft meant it. And nobody handed over a draft that `all` found.
  if (!pr.isDraft || head.markedReady || policy.enrolment === 'all' || !settings.actions.autoMarkReady) return null;
  const reason = 'Every check is green and no feedback is open. Marking it ready for review.';
  return { action: 'mark_ready', reason, ready: true, effect: { kind: 'mark-ready', pullRequestId: pr.id } };
}

/** Nobody can tell whether the push or our request came first, so the new head has to earn it again. */
export function takeBackReady({ pr, head }: Situation): Decision | null {
  if (pr.isDraft || head.readyRequest !== 'overtaken') return null;
  const reason = 'A push arrived just as it was marked ready. Making it a draft again.';
  return { action: 'wait', reason, effect: { kind: 'back-to-draft' } };
}

/** Bringing in the base does not start the ready delay again, or a busy base would always move before it ends. */
export function readySince({ pr, head, memory: { wasReady }, now }: Situation): number {
  const posts = [...pr.comments, ...pr.reviews];
  const isKept = wasReady?.sha === head.sha && posts.every(({ createdAt }) => createdAt <= head.since);
  return head.readySince ?? (isKept ? wasReady.since : now);
}

export function whenReady(situation: Situation): Decision {
  const { pr, head, policy, settings, feedback, now } = situation;
  const left = feedback.filter(waitsForPerson).length;
  const ready =
    (pr.isDraft && !head.markedReady ? 'Green, and left as a draft' : 'Ready for review') +
    (left > 0 ? `, with ${count(left, 'review item')} left to a person.` : '.') +
    greenRemarks(situation.checks);

  const { readyDelayMs } = settings.watch;
  // Workflows and review bots that pass over a draft start only once it is none, and take a moment to show.
  const delayMs = head.leftDraftAt ? Math.max(readyDelayMs, settings.iterate.cooldownMs) : readyDelayMs;
  const settlesAt = Math.max(readySince(situation) + readyDelayMs, (head.leftDraftAt ?? 0) + delayMs);
  if (now < settlesAt) {
    const reason = `${ready} Staying ${formatDuration(delayMs)} for late feedback.`;
    return { action: 'wait', reason, ready: true, wakeAt: settlesAt };
  }
  const { autoMerge } = settings.actions;
  // A question from here on must keep the ready delay, or the delay would begin again and withdraw it.
  if (autoMerge !== 'off' && policy.fixer !== 'caller')
    return { ...merge(situation, autoMerge, ready), keepsReadyDelay: true };
  if (policy.enrolment === 'request') return { ...end('ready', ready), ready: true };
  return { action: 'wait', reason: ready, ready: true, parked: true };
}
