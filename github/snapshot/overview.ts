// The one query that every read starts with, and that is usually all of it. It costs one point as long as only the
// threads nest a list within a long list. It selects nothing that Enterprise Server has gained only lately.
import * as z from 'zod/mini';
import type { PullRequestRef } from '../../core/model/refs.ts';
import { missingPullRequest, missingRepository } from '../parsing/missing.ts';
import { maybe, nodesOf, time, within } from '../parsing/shapes.ts';
import { headCommit, selectHeadCommit } from './checks.ts';
import { AUTHOR, author, conversationPages, selectConversation } from './conversation.ts';
import { REMOVALS, removals } from './merge-queue.ts';
import { baseRef, selectBaseRef } from './protection.ts';
import type { Requests } from './requests.ts';
import { selectSidebar, sidebarPages } from './sidebar.ts';

export const CONFIG_FILES = { yml: '.pr-shepherdrc.yml', yaml: '.pr-shepherdrc.yaml' };

export function overviewQuery(size: number, isPrivileged: boolean): string {
  return `
    query Snapshot($owner: String!, $name: String!, $number: Int!) {
      rateLimit { cost }
      viewer { login }
      repository(owner: $owner, name: $name) {
        name owner { login } url viewerPermission isArchived defaultBranchRef { name }
        yml: object(expression: "HEAD:${CONFIG_FILES.yml}") { ... on Blob { oid byteSize } }
        yaml: object(expression: "HEAD:${CONFIG_FILES.yaml}") { ... on Blob { oid byteSize } }
        pullRequest(number: $number) {
          id url title body state isDraft updatedAt totalCommentsCount ${AUTHOR}
          mergeable mergeStateStatus reviewDecision isMergeQueueEnabled isInMergeQueue
          headRefOid headRefName headRef { target { oid } } isCrossRepository maintainerCanModify
          headRepository { name owner { login } url viewerPermission }
          baseRefName ${selectBaseRef(size)}
          lastCommit: commits(last: 1) { nodes { commit { ${selectHeadCommit(size)} } } }
          recentCommits: commits(last: 50) { nodes { commit { oid } } }
          forcePushes: timelineItems(last: 1, itemTypes: [HEAD_REF_FORCE_PUSHED_EVENT]) {
            nodes { ... on HeadRefForcePushedEvent { createdAt } }
          }
          baseChanges: timelineItems(last: 10, itemTypes: [BASE_REF_CHANGED_EVENT, AUTOMATIC_BASE_CHANGE_SUCCEEDED_EVENT]) {
            nodes {
              ... on BaseRefChangedEvent { from: previousRefName }
              ... on AutomaticBaseChangeSucceededEvent { from: oldBase }
            }
          }
          readyEvents: timelineItems(last: 1, itemTypes: [READY_FOR_REVIEW_EVENT]) {
            nodes { ... on ReadyForReviewEvent { createdAt } }
          }
          ${REMOVALS}
          ${selectSidebar(size, isPrivileged)}
          ${selectConversation(size)}
        }
      }
    }`;
}

const repositoryBasics = z.object({
  name: z.string(),
  owner: z.object({ login: z.string() }),
  url: z.string(),
  /** Null for an App. */
  viewerPermission: maybe(z.string()),
});

const pullRequest = z.object({
  id: z.string(),
  url: z.string(),
  title: z.string(),
  body: z.string(),
  state: z.enum(['OPEN', 'CLOSED', 'MERGED']),
  isDraft: z.boolean(),
  updatedAt: time,
  totalCommentsCount: maybe(z.number()),
  author,
  mergeable: z.catch(z.enum(['MERGEABLE', 'CONFLICTING', 'UNKNOWN']), 'UNKNOWN'),
  mergeStateStatus: z.string(),
  reviewDecision: maybe(z.string()),
  isMergeQueueEnabled: z.boolean(),
  isInMergeQueue: z.boolean(),
  headRefOid: z.string(),
  headRefName: z.string(),
  headRef: within(['target', 'oid'], z.string()),
  isCrossRepository: z.boolean(),
  maintainerCanModify: z.boolean(),
  headRepository: maybe(repositoryBasics),
  baseRefName: z.string(),
  baseRef,
  lastCommit: nodesOf(z.object({ commit: headCommit })),
  recentCommits: nodesOf(z.object({ commit: z.object({ oid: z.string() }) })),
  forcePushes: nodesOf(z.object({ createdAt: time })),
  baseChanges: nodesOf(z.object({ from: z.string() })),
  readyEvents: nodesOf(z.object({ createdAt: time })),
  queueRemovals: removals,
  ...sidebarPages.shape,
  ...conversationPages.shape,
});

/** A folder of the file's name is no blob, and so has neither field. */
export const blob = z.catch(z.nullable(z.object({ oid: z.string(), byteSize: z.number() })), null);

const repository = z.extend(repositoryBasics, {
  isArchived: z.boolean(),
  defaultBranchRef: within(['name'], z.string()),
  yml: blob,
  yaml: blob,
  pullRequest: maybe(pullRequest),
});

const answer = z.object({ viewer: z.object({ login: z.string() }), repository: maybe(repository) });

export interface Overview {
  viewer: string;
  repository: z.infer<typeof repository>;
  pr: z.infer<typeof pullRequest>;
  /** Whether it was read with the fields that only some credentials may select. */
  isPrivileged: boolean;
}

export async function readOverview(requests: Requests, ref: PullRequestRef, isPrivileged: boolean): Promise<Overview> {
  const { owner, name, number } = ref;
  const found = await requests.query((size) => overviewQuery(size, isPrivileged), { owner, name, number }, answer);
  if (!found.repository) throw missingRepository(ref);
  if (!found.repository.pullRequest) throw missingPullRequest(ref, number);
  return { viewer: found.viewer.login, repository: found.repository, pr: found.repository.pullRequest, isPrivileged };
}
