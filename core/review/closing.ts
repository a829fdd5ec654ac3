import type { Reply } from '../model/decision.ts';
import type { Feedback } from './feedback.ts';
import type { Settings } from '../model/settings.ts';

export type Closing = 'resolve' | 'minimize' | 'dismiss';

/** What follows a reply. A point that was declined stays open for the person who made it. */
export function closingOf(
  { verdict, revision, wasOutdated }: Reply,
  item: Feedback,
  settings: Settings,
): Closing | null {
  // The reviewer has said more since the agent read it.
  if (item.revision !== revision) return null;
  const manner = item.isFromBot ? 'hide' : settings.review.humans;
  if (item.thread) {
    // Our own push may have outdated it since, which does not settle a point that we declined.
    const isMoot = verdict === 'outdated' ? item.thread.isOutdated : verdict === 'not_relevant' && wasOutdated;
    const hasLapsed = isMoot && settings.actions.autoResolveOutdated;
    // Bots confirm a fix in the resolved thread, and noting that must not open it again.
    const isBotDone = item.isFromBot && (verdict === 'outdated' || item.thread.isResolved);
    const isSettled = verdict === 'fixed' || hasLapsed || isBotDone;
    return isSettled && manner !== 'reply' ? 'resolve' : null;
  }
  // The body that a finding stands in may hold others, or a summary that reviewers want.
  if (item.place) return null;
  if (manner !== 'hide' || (verdict !== 'fixed' && verdict !== 'outdated')) return null;
  return item.requestsChanges ? 'dismiss' : 'minimize';
}
