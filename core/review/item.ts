// One piece of feedback, as the rules see it.
import type { FeedbackRef } from '../model/decision.ts';
import type { Account, Comment, Thread } from '../model/snapshot.ts';
import type { Place } from './reading/places.ts';

export type FeedbackState =
  | 'open'
  /** We replied, and left it for the reviewer to close. */
  | 'answered'
  /** From somebody without write access. */
  | 'withheld'
  /** A bot that keeps answering our answers. */
  | 'capped'
  /** Only bots ask for it, and they have had `review.maxBotRounds`. */
  | 'rounds-spent'
  | 'skipped'
  /** Its own bot calls it one. */
  | 'nitpick'
  /** A bot's notice that is of no further use. Other notices are no feedback at all. */
  | 'spent'
  /** Its bot calls it addressed, or its code has changed and there is no agent to judge whether it still applies. */
  | 'outdated';

export interface Feedback extends FeedbackRef {
  subject: string;
  state: FeedbackState;
  author: Account | null;
  isFromBot: boolean;
  url: string;
  /** Everything said in it, ours included. Of a bot's comment or review, only the words that are this item. */
  comments: Comment[];
  thread: Thread | null;
  /** Set for one finding out of a body. Its `id` is then ours, and GitHub's is that of its one comment. */
  place: Place | null;
  requestsChanges: boolean;
}

export function subjectOf({ id, revision }: Pick<FeedbackRef, 'id' | 'revision'>): string {
  return `${id}@${revision}`;
}
