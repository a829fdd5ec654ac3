// What people and bots have written: threads, comments and reviews.
import * as z from 'zod/mini';
import type { Account, Comment, Review, Snapshot, Thread } from '../../core/model/snapshot.ts';
import { asAuthor } from '../auth/account.ts';
import { mapped, maybe, time, within } from '../parsing/shapes.ts';
import { checkLimit } from './limits.ts';
import { entriesOf, type List, pageOf, selectPage } from './pages.ts';
import { atPullRequest, atThread } from './places.ts';
import { reactionLists, readReactions, SELECT_REACTIONS } from './reactions.ts';
import type { HeadRequests } from './requests.ts';

export const AUTHOR = 'author { __typename login ... on User { databaseId name } ... on Bot { databaseId } }';
export const author = maybe(
  mapped(
    z.object({ __typename: z.string(), login: z.string(), databaseId: maybe(z.number()), name: maybe(z.string()) }),
    ({ __typename, login, ...details }): Account => {
      const account = asAuthor(login);
      return { login: account.login, isBot: __typename === 'Bot' || account.isApp, ...details };
    },
  ),
);

const COMMENT = `id url body createdAt editedAt: lastEditedAt isMinimized ${AUTHOR}`;
const comment = z.object({
  id: z.string(),
  url: z.string(),
  author,
  body: z.string(),
  createdAt: time,
  editedAt: maybe(time),
  isMinimized: z.boolean(),
});

const comments: List<Comment> = { field: 'comments', what: 'comments', select: () => COMMENT, node: comment };

const review = z.extend(comment, {
  state: z.enum(['APPROVED', 'CHANGES_REQUESTED', 'COMMENTED', 'DISMISSED', 'PENDING']),
  submittedAt: maybe(time),
  authorCanPushToRepository: z.boolean(),
  commitSha: within(['oid'], z.string()),
});
const reviews: List<z.infer<typeof review>> = {
  field: 'reviews',
  what: 'reviews',
  select: () => `${COMMENT} state submittedAt authorCanPushToRepository commitSha: commit { oid }`,
  node: review,
};

const threadComments: List<Comment & { state: string; reviewId: string | null }> = {
  field: 'comments',
  what: 'review comments',
  select: () => `${COMMENT} state reviewId: pullRequestReview { id }`,
  node: z.extend(comment, { state: z.string(), reviewId: within(['id'], z.string()) }),
};

const side = z.enum(['LEFT', 'RIGHT']);
const thread = z.object({
  id: z.string(),
  isResolved: z.boolean(),
  resolvedBy: within(
    ['login'],
    mapped(z.string(), (login) => asAuthor(login).login),
  ),
  isOutdated: z.boolean(),
  path: maybe(z.string()),
  line: maybe(z.number()),
  startLine: maybe(z.number()),
  diffSide: side,
  startDiffSide: maybe(side),
  subjectType: z.enum(['LINE', 'FILE']),
  comments: pageOf(threadComments),
});
const threads: List<z.infer<typeof thread>> = {
  field: 'reviewThreads',
  what: 'review threads',
  select: (size) => `
    id isResolved resolvedBy { login } isOutdated path line startLine diffSide startDiffSide subjectType
    ${selectPage(threadComments, Math.ceil(size / 5))}`,
  node: thread,
};

export function selectConversation(size: number): string {
  return [...[threads, comments, reviews].map((list) => selectPage(list, size)), SELECT_REACTIONS].join('\n');
}

export const conversationPages = z.object({
  reviewThreads: pageOf(threads),
  comments: pageOf(comments),
  reviews: pageOf(reviews),
  ...reactionLists.shape,
});

export interface Conversation extends Pick<Snapshot, 'threads' | 'comments' | 'reviews' | 'reactions'> {
  carrierIds: string[];
  /** The reviewers who can push, in lower case. */
  pushers: Set<string>;
}

export async function readConversation(
  requests: HeadRequests,
  first: z.infer<typeof conversationPages>,
): Promise<Conversation> {
  const place = atPullRequest(requests.ref.number);
  const found: Conversation = {
    threads: [],
    comments: [],
    reviews: [],
    carrierIds: [],
    reactions: readReactions(first),
    pushers: new Set(),
  };
  let characters = 0;
  let reviewComments = 0;

  function counted<T extends Comment>(entry: T): T {
    checkLimit(requests.ref, 'characters of comments', (characters += entry.body.length));
    return entry;
  }

  for await (const entry of entriesOf(requests, threads, place, first.reviewThreads)) {
    if (requests.isOpen)
      checkLimit(requests.ref, 'review comments', (reviewComments += entry.comments?.totalCount ?? 0));
    const submitted: Thread['comments'] = [];
    let openedBy: string | null = null;
    for await (const { state, reviewId, ...said } of entriesOf(
      requests,
      threadComments,
      atThread(entry.id),
      entry.comments,
    )) {
      openedBy ??= reviewId;
      if (state !== 'PENDING') submitted.push(counted(said));
    }
    if (submitted.length > 0) found.threads.push({ ...entry, reviewId: openedBy, comments: submitted });
  }

  for await (const entry of entriesOf(requests, comments, place, first.comments)) found.comments.push(counted(entry));

  for await (const entry of entriesOf(requests, reviews, place, first.reviews)) {
    const { submittedAt, authorCanPushToRepository, ...said } = entry;
    if (authorCanPushToRepository && said.author) found.pushers.add(said.author.login.toLowerCase());
    // A review is created when its draft is begun, but says nothing until it is submitted.
    if (isMereCarrier(said)) found.carrierIds.push(said.id);
    else found.reviews.push(counted({ ...said, createdAt: submittedAt ?? said.createdAt }));
  }
  found.reviews.sort((a, b) => a.createdAt - b.createdAt);
  return found;
}

function isMereCarrier({ state, body }: Review): boolean {
  return state === 'COMMENTED' && body.trim() === '';
}
