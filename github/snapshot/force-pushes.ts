// The commits that a stacked pull request still has from before the one beneath it was force-pushed.
import * as z from 'zod/mini';
import { nodesOf, within } from '../parsing/shapes.ts';
import { askAt, atCommit, atPullRequest, atRepository } from './places.ts';
import type { HeadRequests } from './requests.ts';

export interface ForcePush {
  before: string | null;
  after: string | null;
}

const oid = z.object({ oid: z.string() });
const oidOf = within(['oid'], z.string());

export async function readForcePushes(requests: HeadRequests, number: number): Promise<ForcePush[]> {
  const { timelineItems } = await askAt(requests, {
    name: 'ForcePushes',
    place: atPullRequest(number),
    select: () => `
      timelineItems(last: 20, itemTypes: [HEAD_REF_FORCE_PUSHED_EVENT]) {
        nodes { ... on HeadRefForcePushedEvent { before: beforeCommit { oid } after: afterCommit { oid } } }
      }`,
    schema: z.object({ timelineItems: nodesOf(z.object({ before: oidOf, after: oidOf })) }),
  });
  return timelineItems;
}

/** Newest first. */
async function historyOf(requests: HeadRequests, sha: string): Promise<string[]> {
  const { history } = await askAt(requests, {
    name: 'History',
    place: atCommit(sha),
    select: () => 'history(first: 100) { nodes { oid } }',
    schema: z.object({ history: nodesOf(oid) }),
  });
  return history.map((commit) => commit.oid);
}

/** The commits that the head shares with what the pushes replaced, newest first. */
export async function replacedCommits(requests: HeadRequests, pushes: ForcePush[]): Promise<string[]> {
  const replaced = new Set<string>();
  for (const { before, after } of pushes) {
    if (!before || !after) continue;
    const history = await historyOf(requests, before);
    // A parent that only went back may have handed its last commits to the child, which must keep them.
    if (!history.includes(after)) for (const sha of history) replaced.add(sha);
  }
  return replaced.size > 0 ? (await historyOf(requests, requests.headSha)).filter((sha) => replaced.has(sha)) : [];
}

export async function isInBase(requests: HeadRequests, sha: string): Promise<boolean> {
  const { pullRequest: aheadBy } = await askAt(requests, {
    name: 'InBase',
    place: atRepository({ sha: ['String!', sha] }),
    select: () => 'pullRequest(number: $number) { baseRef { compare(headRef: $sha) { aheadBy } } }',
    schema: z.object({ pullRequest: within(['baseRef', 'compare', 'aheadBy'], z.number()) }),
  });
  return !aheadBy;
}
