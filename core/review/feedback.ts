// Sorts threads, comments and reviews into what needs work and what does not.
import type { Policy } from '../model/decision.ts';
import type { Memory } from '../model/memory.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { openHearing } from './hearing.ts';
import type { Feedback } from './item.ts';
import { remarksAsFeedback } from './remarks.ts';
import { threadAsFeedback } from './threads.ts';

export { subjectOf, type Feedback } from './item.ts';
export { standingReviews } from './remarks.ts';

/** `written` is the snapshot as it was before strangers' words were taken out of it. */
export function classifyFeedback(pr: Snapshot, memory: Memory, policy: Policy, written = pr): Feedback[] {
  const hearing = openHearing(pr, memory, policy, written);
  return [...pr.threads.flatMap((thread) => threadAsFeedback(hearing, thread) ?? []), ...remarksAsFeedback(hearing)];
}

/** What we will not touch again. It does not stand in the way of review. */
export function waitsForPerson(item: Feedback): boolean {
  return item.state === 'nitpick' || holdsMerge(item);
}

/** Nearly every bot's review has a nitpick, so those alone do not stop an automatic merge. */
export function holdsMerge({ state, thread }: Feedback): boolean {
  return ['withheld', 'capped', 'rounds-spent', 'skipped'].includes(state) || (state === 'answered' && thread !== null);
}
