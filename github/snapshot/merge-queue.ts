// Why the merge queue threw the head out. Its checks ran on a commit of the queue's own, which no rollup here shows.
import * as z from 'zod/mini';
import { isHarmless } from '../../core/ci/rows.ts';
import { pullRequestName } from '../../core/model/refs.ts';
import type { CheckRow, QueueRemoval, Snapshot } from '../../core/model/snapshot.ts';
import { repoPath } from '../client.ts';
import { maybe, nodesOf, time, within } from '../parsing/shapes.ts';
import { readRowsAt } from './commit-rows.ts';
import { type HeadRequests, unlessRefused } from './requests.ts';
import { type Shelf, shelved } from './shelf.ts';

export const REMOVALS = `
  queueRemovals: timelineItems(last: 1, itemTypes: [REMOVED_FROM_MERGE_QUEUE_EVENT]) {
    nodes { ... on RemovedFromMergeQueueEvent { createdAt reason beforeCommit { oid } } }
  }`;

export const removals = nodesOf(
  z.object({ createdAt: time, reason: maybe(z.string()), beforeCommit: within(['oid'], z.string()) }),
);

const queueRuns = z.object({
  workflow_runs: z.array(z.object({ head_sha: z.string(), head_branch: maybe(z.string()) })),
});

/** Nothing unless checks got this very head removed, and it has not been queued since. */
export async function readQueueRemoval(
  requests: HeadRequests,
  shelf: Shelf,
  pr: Snapshot,
  [last]: z.infer<typeof removals>,
): Promise<QueueRemoval | undefined> {
  if (!last || pr.mergeQueue === 'queued' || !/check|^ci|fail|time/i.test(last.reason ?? 'failed')) return undefined;
  const { createdAt: at, reason, beforeCommit } = last;
  const firstRunAt =
    pr.suites.length > 0 ? Math.min(...pr.suites.map(({ createdAt }) => createdAt)) : pr.head.committedAt;
  const isOlderHead = beforeCommit !== pr.head.sha && pr.head.recentShas.includes(beforeCommit ?? '');
  if (at < firstRunAt || isOlderHead) return undefined;

  async function rowsAt(sha: string | null | undefined): Promise<CheckRow[]> {
    const rows = sha ? ((await readRowsAt(requests, sha)) ?? []) : [];
    return rows.filter(({ run }) => (run ? run.event === 'merge_group' : sha !== pr.head.sha));
  }
  async function load(): Promise<CheckRow[]> {
    const rows = await rowsAt(beforeCommit);
    return rows.length > 0 ? rows : rowsAt(await findQueueCommit(requests, pr));
  }
  const key = `queue ${pullRequestName(pr.ref)} ${at}`;
  const isSettled = (rows: CheckRow[]): boolean => rows.length > 0 && rows.every(isHarmless);
  return { at, reason, checks: await shelved(shelf, key, () => unlessRefused(load(), []), isSettled) };
}

/** The event does not always name the queue's commit, but the queue's branch names the pull request. */
async function findQueueCommit(requests: HeadRequests, { ref, base }: Snapshot): Promise<string | undefined> {
  const runs = await requests.get(`${repoPath(ref)}/actions/runs?event=merge_group&per_page=100`, queueRuns);
  const branch = `gh-readonly-queue/${base.name}/pr-${ref.number}-`;
  return runs.workflow_runs.find(({ head_branch }) => head_branch?.startsWith(branch))?.head_sha;
}
