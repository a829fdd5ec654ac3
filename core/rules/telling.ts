// Telling people. It follows from a decision, and is done before the decision is acted on.
import { fingerprint } from '../basics/fingerprint.ts';
import { statusComment } from '../messages/comments.ts';
import type { Decision, Effect, Escalation } from '../model/decision.ts';
import type { Memory } from '../model/memory.ts';
import type { Noticeboard } from '../model/snapshot.ts';
import { openQuestion } from '../model/stalls.ts';
import type { Situation } from '../situation/situation.ts';

export const EXPIRED = 'expired';

/** A pull request can be handed over again, and expire again. */
export function expiryId({ head }: Memory): string {
  return `${EXPIRED}:${head?.since}`;
}

/** A comment that says that comments cannot be written would be untrue by the time it is read. */
export function postedQuestion({ escalation, stalls: { read, work } }: Memory): Escalation | null {
  return openQuestion({ escalation, stalls: { read, work } });
}

export function statusFingerprint(pr: Noticeboard, memory: Memory): string {
  const escalation = postedQuestion(memory);
  return fingerprint([statusComment(pr, { ...memory, escalation }), escalation?.id]);
}

/** What a workflow does next: tell people if that is due, else what was decided. */
export function nextEffect(situation: Situation, decision: Decision): Effect | undefined {
  const failing = situation.memory.stalls.comment;
  const comment = dueComment(situation, decision);
  const notification = dueNotification(situation, decision);
  if (!failing) return comment ?? notification ?? decision.effect;
  // A comment that keeps failing holds up neither the other channel nor the work, nor for ever the ending.
  const givesUp = decision.outcome && failing.question;
  return notification ?? decision.effect ?? (givesUp ? undefined : (comment ?? undefined));
}

function dueComment({ pr, memory }: Situation, { outcome, reason }: Decision): Effect | null {
  // Until there has been a question, there is no status comment.
  const hasStatus = postedQuestion(memory) !== null || memory.announced !== null;
  if (hasStatus && memory.announced !== statusFingerprint(pr, memory)) return { kind: 'announce' };
  const isExpiryDue = outcome === 'expired' && !memory.notified.includes(expiryId(memory));
  return isExpiryDue ? { kind: 'announce', expiry: reason } : null;
}

function dueNotification(situation: Situation, decision: Decision): Effect | null {
  const { memory, settings, now } = situation;
  const key = newsKey(situation, decision);
  const isDue = key && settings.notify.url && !memory.notified.includes(key) && now >= (memory.notifyRetry?.at ?? 0);
  return isDue ? { kind: 'notify', key } : null;
}

/** Names what `notify.url` should know by now. Each name is sent once. */
function newsKey({ pr, memory, head }: Situation, { outcome, ready, action }: Decision): string | null {
  if (memory.escalation) return `question:${memory.escalation.id}`;
  // The one ending that nobody asked for.
  if (outcome === 'expired') return EXPIRED;
  return ready && action !== 'mark_ready' && (!pr.isDraft || head.markedReady) ? `ready:${pr.head.sha}` : null;
}
