import type { Decision } from '../model/decision.ts';
import * as ask from '../messages/questions.ts';
import { isViewer } from '../review/markers.ts';
import type { Situation } from '../situation/situation.ts';
import { count, shortSha } from '../basics/text.ts';
import { escalate, pollFor } from './decisions.ts';

/** Push, see the push on GitHub, and only then say "fixed". */
export function deliverOutbox(situation: Situation): Decision | null {
  const { pr, memory } = situation;
  const { outbox } = memory;
  if (!outbox) return null;
  const { change, replies } = outbox;
  if (change && outbox.pushedAt === null) {
    if (change.holds.length > 0 && !outbox.approved) return escalate(ask.heldChange(change, outbox.subjects));
    return { action: 'fix_code', reason: `Pushing ${shortSha(change.toSha)}.`, effect: { kind: 'push' } };
  }
  if (change && pr.head.sha === outbox.fromSha) {
    return pollFor(situation, `Waiting for GitHub to show ${shortSha(change.toSha)}.`);
  }
  // GitHub would file our replies in that review, where nobody sees them and from where its owner might submit them.
  const isReviewing = pr.reviews.some(({ state, author }) => state === 'PENDING' && isViewer(author, pr.viewer));
  if (isReviewing && replies.some(({ kind }) => kind === 'thread')) {
    return escalate(ask.pendingReview(pr.viewer, outbox.subjects));
  }
  const reason = replies.length > 0 ? `Answering ${count(replies.length, 'review item')}.` : 'Writing the journal.';
  return { action: 'fix_code', reason, effect: { kind: 'deliver' } };
}
