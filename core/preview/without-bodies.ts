// Takes what people and jobs wrote out of a sighting, and leaves what the rules need to decide as they did.
import type { Settings } from '../model/settings.ts';
import type { Comment, Snapshot, Thread } from '../model/snapshot.ts';
import { senderOf } from '../review/bots/senders.ts';
import { DISABLED_MARKER, hasDisabledMarker } from '../review/markers.ts';
import { readSuggestion } from '../review/suggestions.ts';
import { REBASE_CHECKBOX } from '../rules/branch-bots.ts';
import type { Sighting } from './foresee.ts';

const EMPTY_SUGGESTION = '```suggestion\n```';

export function withoutBodies({ snapshot, feedback, findings, policy, now }: Sighting): Sighting {
  const { settings } = policy;
  const blank = <Post extends Comment>(post: Post): Post => ({ ...post, body: signsIn(post, settings) });
  const blankThread = (thread: Thread): Thread => {
    const suggests = 'suggestion' in (readSuggestion(thread) ?? {});
    const comments = thread.comments.map((one, at) => ({ ...one, body: suggests && at === 0 ? EMPTY_SUGGESTION : '' }));
    return { ...thread, comments };
  };
  const bare: Snapshot = {
    ...snapshot,
    body: signsIn(snapshot, settings),
    threads: snapshot.threads.map(blankThread),
    comments: snapshot.comments.map(blank),
    reviews: snapshot.reviews.map(blank),
  };
  return {
    snapshot: bare,
    feedback: feedback.map((item) => ({
      ...item,
      comments: item.comments.map((comment) => ({ ...comment, body: '' })),
      thread: item.thread && blankThread(item.thread),
    })),
    findings: Object.fromEntries(
      // What follows the cause is a line of the log.
      Object.entries(findings).map(([id, finding]) => [
        id,
        { ...finding, reason: finding.reason.replace(/: .*/s, '') },
      ]),
    ),
    policy: { ...policy, configWarnings: [] },
    now,
  };
}

/** The fixed phrases that rules look for in a body, beside the feedback in it. */
function signsIn({ body, author }: Pick<Comment, 'body' | 'author'>, settings: Settings): string {
  return [
    senderOf(author, settings)?.bot.working?.exec(body)?.[0],
    REBASE_CHECKBOX.exec(body)?.[0],
    hasDisabledMarker(body) && DISABLED_MARKER,
  ]
    .filter(Boolean)
    .join('\n\n');
}
