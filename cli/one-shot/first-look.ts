// Feedback can be closed before the caller has seen it. It is then shown once, and again after an edit.
import { readStored, storeIfPossible } from '../../config/stored.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { isOwn } from '../../core/review/markers.ts';
import type { Situation } from '../../core/situation/situation.ts';
import type { Comment, Thread } from '../../core/model/snapshot.ts';
import { fileOf } from './files.ts';
import type { ReviewItems } from './review-items.ts';
import {
  type AgentComment,
  agentComment,
  firstComment,
  type FullComment,
  fullComment,
  type FullThread,
  fullThread,
  mayBeShown,
} from './review-shapes.ts';
import type { Session } from './session.ts';

interface Marks {
  firstLookStatus: 'outdated' | 'resolved' | 'minimized';
  edited?: true | undefined;
  autoResolved?: true | undefined;
}

export interface FirstLook {
  firstLookThreads: (FullThread & Marks)[];
  firstLookComments: (FullComment & Marks)[];
  firstLookSummaries: AgentComment[];
  editedSummaries: AgentComment[];
  seenSummaries: AgentComment[];
}

/** Also records that these, and the open items, have now been shown. */
export function takeFirstLook(
  session: Session,
  situation: Situation,
  items: ReviewItems,
  autoResolvedIds: readonly string[] = [],
): FirstLook {
  const { pr } = situation;
  const file = fileOf(session, 'seen');
  const seen = new Map(readStored<[id: string, digest: string][]>(file));
  const novelty = ({ id, body }: Comment): 'new' | 'edited' | 'seen' =>
    seen.has(id) ? (seen.get(id) === fingerprint(body) ? 'seen' : 'edited') : 'new';
  const isDue = (comment: Comment): boolean =>
    novelty(comment) !== 'seen' && mayBeShown(situation, comment) && !isOwn(comment, pr.viewer);
  const edited = (comment: Comment): true | undefined => novelty(comment) === 'edited' || undefined;
  const summaries = (wanted: string): AgentComment[] =>
    items.summaries.filter((review) => novelty(review) === wanted).map((review) => agentComment(situation, review));

  const open = new Set(items.threads);
  const threads = pr.threads.filter(
    (thread) =>
      autoResolvedIds.includes(thread.id) || (!open.has(thread) && isClosed(thread) && isDue(firstComment(thread))),
  );
  const comments = pr.comments.filter((comment) => comment.isMinimized && isDue(comment));
  const shown = [...[...threads, ...open].map(firstComment), ...comments, ...items.comments, ...items.summaries];
  if (shown.some(isDue)) {
    storeIfPossible(file, [...new Map([...seen, ...shown.map(({ id, body }) => [id, fingerprint(body)] as const)])]);
  }
  return {
    firstLookThreads: threads.map((thread) => ({
      ...fullThread(situation, thread),
      firstLookStatus: thread.isOutdated ? 'outdated' : thread.isResolved ? 'resolved' : 'minimized',
      edited: edited(firstComment(thread)),
      autoResolved: autoResolvedIds.includes(thread.id) || undefined,
    })),
    firstLookComments: comments.map((comment) => ({
      ...fullComment(situation, comment),
      firstLookStatus: 'minimized',
      edited: edited(comment),
    })),
    firstLookSummaries: summaries('new'),
    editedSummaries: summaries('edited'),
    seenSummaries: summaries('seen'),
  };
}

function isClosed(thread: Thread): boolean {
  return thread.isOutdated || thread.isResolved || firstComment(thread).isMinimized;
}
