// The least that it takes to write the status comment, for when a whole snapshot cannot be had.
import * as z from 'zod/mini';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { Noticeboard } from '../../core/model/snapshot.ts';
import type { RepoClient } from '../client.ts';
import { nodesOf, within } from '../parsing/shapes.ts';
import { AUTHOR, author } from '../snapshot/conversation.ts';
import type { CallOptions } from '../transport/sender.ts';
import { missingPullRequest } from '../parsing/missing.ts';

const NOTICEBOARD = `
  query Noticeboard($owner: String!, $name: String!, $number: Int!) {
    rateLimit { cost }
    viewer { login }
    repository(owner: $owner, name: $name) {
      pullRequest(number: $number) {
        id ${AUTHOR}
        oldest: comments(first: 100) { nodes { id url body ${AUTHOR} } }
        newest: comments(last: 100) { nodes { id url body ${AUTHOR} } }
      }
    }
  }`;

const comments = nodesOf(z.object({ id: z.string(), url: z.string(), body: z.string(), author }));
const answer = z.object({
  viewer: z.object({ login: z.string() }),
  repository: within(['pullRequest'], z.object({ id: z.string(), author, oldest: comments, newest: comments })),
});

export async function readNoticeboard(
  client: RepoClient,
  ref: PullRequestRef,
  options: CallOptions,
): Promise<Noticeboard> {
  const { owner, name, number } = ref;
  const { viewer, repository: pr } = await client.query(NOTICEBOARD, { owner, name, number }, answer, options);
  if (!pr) throw missingPullRequest(ref, number);
  return { id: pr.id, author: pr.author, viewer: viewer.login, comments: [...pr.oldest, ...pr.newest] };
}
