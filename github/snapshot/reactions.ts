// The reactions by which bots show that they are reviewing: on the pull request, or on the comment that called them.
import * as z from 'zod/mini';
import type { Reaction } from '../../core/model/snapshot.ts';
import { asAuthor } from '../auth/account.ts';
import { nodesOf, time, within } from '../parsing/shapes.ts';

const REACTIONS = 'reactions(last: 20) { nodes { content user { login } } }';

/** Of the last comments only, since a list within a long list would double what a read costs. */
export const SELECT_REACTIONS = `${REACTIONS} lastComments: comments(last: 10) { nodes { createdAt ${REACTIONS} } }`;

const reactions = nodesOf(z.object({ content: z.string(), user: within(['login'], z.string()) }));
export const reactionLists = z.object({ reactions, lastComments: nodesOf(z.object({ createdAt: time, reactions })) });

export function readReactions(lists: z.infer<typeof reactionLists>): Reaction[] {
  return [{ createdAt: null, reactions: lists.reactions }, ...lists.lastComments].flatMap((post) =>
    post.reactions.flatMap(({ content, user }) =>
      user ? [{ login: asAuthor(user).login, content, commentedAt: post.createdAt }] : [],
    ),
  );
}
