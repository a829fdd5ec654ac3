// The rules' verdict on each piece of feedback, grouped as the commands list it.
import { type Feedback, standingReviews, waitsForPerson } from '../../core/review/feedback.ts';
import { mentionFeedback } from '../../core/messages/mentions.ts';
import { senderOf } from '../../core/review/bots/senders.ts';
import type { Place } from '../../core/review/reading/places.ts';
import { isSummary } from '../../core/rules/work.ts';
import { isSkipped, type Situation } from '../../core/situation/situation.ts';
import type { Comment, Thread } from '../../core/model/snapshot.ts';
import { mayBeShown, type ShownComment } from './review-shapes.ts';

export interface ReviewItems {
  threads: Thread[];
  /** With the comments and reviews that have findings in their bodies. */
  comments: ShownComment[];
  changeRequests: Comment[];
  summaries: Comment[];
  approvals: Comment[];
  /** Bots' spent notices, which only need hiding. */
  noiseCommentIds: string[];
  waitingForPerson: Waiting[];
}

export interface Waiting {
  url: string;
  about: string;
}

export function reviewItems(situation: Situation): ReviewItems {
  const { pr, feedback, settings } = situation;
  const open = feedback.filter(({ state }) => state === 'open');
  const remarks = (keep: (item: Feedback) => boolean): Comment[] => open.filter(keep).flatMap((item) => item.comments);
  const settled = new Set(feedback.filter(({ state }) => state !== 'open').map(({ id }) => id));
  const standing = (state: 'APPROVED' | 'CHANGES_REQUESTED'): Comment[] =>
    standingReviews(pr, state).filter(
      (review) =>
        mayBeShown(situation, review) &&
        !settled.has(review.id) &&
        !isSkipped(situation, review.id) &&
        !(settings.review.bots === 'ignore' && senderOf(review.author, settings)),
    );
  const notices = feedback.filter(({ state, kind }) => state === 'spent' && kind === 'comment');
  return {
    threads: open.flatMap(({ thread }) => thread ?? []),
    comments: [...remarks(({ kind, place }) => kind === 'comment' && !place), ...byPost(open)],
    changeRequests: standing('CHANGES_REQUESTED'),
    summaries: remarks(isSummary),
    approvals: standing('APPROVED').filter(({ isMinimized }) => !isMinimized),
    noiseCommentIds: settings.actions.autoMinimizeSuppressed ? notices.map(({ id }) => id) : [],
    waitingForPerson: feedback
      .filter(waitsForPerson)
      .map((item) => ({ url: item.url, about: mentionFeedback(item).text })),
  };
}

/** A caller closes a finding by hiding its post, by GitHub's id. So those of one post are listed, and closed, together. */
function byPost(items: Feedback[]): ShownComment[] {
  const posts = new Map<string, Comment & { findings: (Place & { body: string })[] }>();
  for (const {
    place,
    comments: [comment],
  } of items) {
    if (!place || !comment) continue;
    const post = posts.get(comment.id) ?? { ...comment, findings: [] };
    post.findings.push({ ...place, body: comment.body });
    posts.set(post.id, post);
  }
  return [...posts.values()].map((post) => ({
    ...post,
    body: post.findings
      .map(({ path, line, body }) => (path ? `${path}${line ? `:${line}` : ''}\n${body}` : body))
      .join('\n\n'),
    findings: post.findings.map(({ path, line }) => ({ path, line })),
  }));
}
