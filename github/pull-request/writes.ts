// The builders make a mutation for `client.mutate`, which batches them. The rest send one and read its answer.
import * as z from 'zod/mini';
import { GitHubError } from '../../core/api/github-error.ts';
import { repoName } from '../../core/model/refs.ts';
import type { Mutation, Repo, RepoClient } from '../client.ts';
import { within } from '../parsing/shapes.ts';
import type { CallOptions } from '../transport/sender.ts';

export type Classifier = 'OUTDATED' | 'RESOLVED' | 'DUPLICATE' | 'OFF_TOPIC';

function mutation(name: string, input: object, select?: string): Mutation {
  return { name, inputType: `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`, input, select };
}

/** Pass its result's data to `isPendingReply`. */
export function reply(threadId: string, body: string): Mutation {
  const input = { pullRequestReviewThreadId: threadId, body };
  return mutation('addPullRequestReviewThreadReply', input, 'comment { state }');
}

/** While the account has a review that it has not submitted, a reply lands in that, where nobody else sees it. */
export function isPendingReply(data: unknown): boolean {
  return within(['comment', 'state'], z.string()).safeParse(data).data === 'PENDING';
}

export function comment(subjectId: string, body: string): Mutation {
  return mutation('addComment', { subjectId, body });
}

/** For a comment on the pull request itself, not one in a thread. */
export function editComment(id: string, body: string): Mutation {
  return mutation('updateIssueComment', { id, body });
}

export function resolveThread(threadId: string): Mutation {
  return mutation('resolveReviewThread', { threadId });
}

export function unresolveThread(threadId: string): Mutation {
  return mutation('unresolveReviewThread', { threadId });
}

export function minimize(subjectId: string, classifier: Classifier): Mutation {
  return mutation('minimizeComment', { subjectId, classifier });
}

export function dismissReview(pullRequestReviewId: string, message: string): Mutation {
  return mutation('dismissPullRequestReview', { pullRequestReviewId, message });
}

/** GitHub offers no precondition, so read the body just before changing it. */
export function editPullRequest(
  pullRequestId: string,
  changes: { title?: string; body?: string; base?: string },
): Mutation {
  return mutation('updatePullRequest', {
    pullRequestId,
    title: changes.title,
    body: changes.body,
    baseRefName: changes.base,
  });
}

export function convertToDraft(pullRequestId: string): Mutation {
  return mutation('convertPullRequestToDraft', { pullRequestId });
}

/** Sends one mutation, and gives its payload. */
export async function mutateOrThrow(client: RepoClient, one: Mutation, options?: CallOptions): Promise<unknown> {
  const [result] = await client.mutate([one], options);
  if (!result?.ok) throw result?.error;
  return result.data;
}

/** GitHub takes no expected head here. Compare the head that it names with the one that was judged. */
export async function markReady(
  client: RepoClient,
  pullRequestId: string,
  options?: CallOptions,
): Promise<{ headSha: string }> {
  const ready = mutation('markPullRequestReadyForReview', { pullRequestId }, 'pullRequest { headRefOid }');
  return { headSha: textAt(await mutateOrThrow(client, ready, options), 'pullRequest', 'headRefOid') };
}

export interface MergeRequest {
  pullRequestId: string;
  method: 'squash' | 'merge' | 'rebase' | 'queue';
  expectedHeadSha: string;
}

/** Fails as `stale` when the head has moved. */
export async function merge(
  client: RepoClient,
  { pullRequestId, method, expectedHeadSha }: MergeRequest,
  options?: CallOptions,
): Promise<'merged' | 'queued'> {
  const input = { pullRequestId, expectedHeadOid: expectedHeadSha };
  if (method === 'queue') {
    await mutateOrThrow(client, mutation('enqueuePullRequest', input), options);
    return 'queued';
  }
  await mutateOrThrow(client, mutation('mergePullRequest', { ...input, mergeMethod: method.toUpperCase() }), options);
  return 'merged';
}

export interface CommitRequest {
  /** Where the branch is, which for a fork is not the pull request's repository. */
  repo: Repo;
  branch: string;
  expectedHeadSha: string;
  headline: string;
  body: string;
  /** Whole files. GitHub takes no mode, so use git for an executable one. */
  files: readonly { path: string; text: string | Buffer }[];
  deletions?: readonly string[];
}

/** Fails as `stale` when the branch has moved, also when an earlier try whose answer was lost is what moved it. */
export async function createCommit(
  client: RepoClient,
  { repo, branch, expectedHeadSha, headline, body, files, deletions }: CommitRequest,
  options?: CallOptions,
): Promise<{ sha: string; url: string }> {
  const input = {
    branch: { repositoryNameWithOwner: repoName(repo), branchName: branch },
    expectedHeadOid: expectedHeadSha,
    message: { headline, body },
    fileChanges: {
      additions: files.map(({ path, text }) => ({ path, contents: Buffer.from(text).toString('base64') })),
      deletions: deletions?.map((path) => ({ path })),
    },
  };
  const data = await mutateOrThrow(client, mutation('createCommitOnBranch', input, 'commit { oid url }'), options);
  return { sha: textAt(data, 'commit', 'oid'), url: textAt(data, 'commit', 'url') };
}

function textAt(payload: unknown, ...path: string[]): string {
  const text = within(path, z.string()).safeParse(payload).data;
  if (text) return text;
  const message = `GitHub accepted a write but left ${path.join('.')} out of its answer. Look before trying it again.`;
  throw new GitHubError('transient', message, { mayHaveApplied: true });
}
