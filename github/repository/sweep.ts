// A glance at many pull requests, for one point: only enough to tell which of them have changed.
import * as z from 'zod/mini';
import type { RepoRef } from '../../core/model/refs.ts';
import type { ByNumber } from '../../core/repository/memory.ts';
import type { Print } from '../../core/repository/prints.ts';
import type { SweepPageRequest } from '../../core/repository/schedule.ts';
import type { RepoClient } from '../client.ts';
import { askRepository, type RepositoryFacts } from './ask.ts';
import { mapped, maybe, nodesOf, time, within } from '../parsing/shapes.ts';
import { statusProgress } from '../snapshot/rows.ts';
import { printOfGlance } from './glance.ts';

const ROWS = 30;

// A rerun that fails again leaves every count as it was, and shows only in the ids of the rows.
const BASICS = `
  number state updatedAt isDraft headRefOid baseRefName totalCommentsCount reviewDecision isInMergeQueue
  mergeable mergeStateStatus
  baseRef { target { oid ... on Commit { statusCheckRollup { state } } } }
  statusCheckRollup {
    state
    contexts(last: ${ROWS}) {
      checkRunCountsByState { state count }
      statusContextCountsByState { state count }
      nodes { ... on CheckRun { id status conclusion } ... on StatusContext { id state } }
    }
  }`;

// Neither a resolved thread nor a suite that ends, or fails to start, shows in anything above.
const DETAILS = `
  reviewThreads(last: 100) { nodes { isResolved } }
  headRef { target { oid ... on Commit { checkSuites(last: 30) { nodes { status conclusion } } } } }`;

const progress = z.object({ status: z.string(), conclusion: maybe(z.string()) });
const row = z.union([
  z.extend(progress, { id: z.string() }),
  mapped(z.object({ id: z.string(), state: z.string() }), ({ id, state }) => ({ id, ...statusProgress(state) })),
]);

const pullRequest = z.object({
  number: z.number(),
  state: z.string(),
  updatedAt: time,
  isDraft: z.boolean(),
  headRefOid: z.string(),
  baseRefName: z.string(),
  totalCommentsCount: maybe(z.number()),
  reviewDecision: maybe(z.string()),
  isInMergeQueue: z.boolean(),
  mergeable: z.string(),
  mergeStateStatus: z.string(),
  baseRef: within(['target'], z.object({ oid: z.string(), statusCheckRollup: within(['state'], z.string()) })),
  statusCheckRollup: maybe(
    z.object({ state: z.string(), contexts: maybe(z.looseObject({ nodes: maybe(z.array(z.nullable(row))) })) }),
  ),
  reviewThreads: nodesOf(z.object({ isResolved: z.boolean() })),
  headRef: within(['target', 'checkSuites'], nodesOf(progress)),
});

interface Glances {
  repository: RepositoryFacts;
  /** Of the open ones. */
  prints: ByNumber<Print>;
  cursor: string | null;
}

export async function readGlances(client: RepoClient, repo: RepoRef, page: SweepPageRequest): Promise<Glances> {
  const { repository, pullRequests, cursor } = await askRepository(client, repo, {
    name: 'Sweep',
    selection: page,
    fields: page.withDetails ? BASICS + DETAILS : BASICS,
    schema: pullRequest,
  });
  const open = pullRequests.filter(({ state }) => state === 'OPEN');
  const prints = Object.fromEntries(open.map((pr) => [pr.number, printPullRequest(pr, page.withDetails)]));
  return { repository, prints, cursor };
}

function printPullRequest(pr: z.infer<typeof pullRequest>, withDetails: boolean): Print {
  const { mergeable, mergeStateStatus, statusCheckRollup: rollup, baseRef, reviewThreads, headRef } = pr;
  const checks = rollup?.contexts?.nodes?.filter((one) => one !== null) ?? [];
  const areAll = checks.length < ROWS && checks.length === rollup?.contexts?.nodes?.length;
  return printOfGlance({
    pr,
    mergeable,
    mergeStateStatus,
    base: { sha: baseRef?.oid ?? null, state: baseRef?.statusCheckRollup ?? null },
    checks,
    moreChecks: areAll ? undefined : (rollup ?? undefined),
    details: withDetails ? { threads: reviewThreads, suites: headRef ?? [] } : null,
  });
}
