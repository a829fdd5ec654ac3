// Whether the base shares a failure, or once did.
import * as z from 'zod/mini';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { isRunOf } from '../../core/ci/actions/jobs.ts';
import { currentRows } from '../../core/ci/current.ts';
import { brokenFileRuns, hasFailed, isHarmless, isSameWorkflow } from '../../core/ci/rows.ts';
import { repoName } from '../../core/model/refs.ts';
import type { BaseHealth, CheckRow, Snapshot, WorkflowRun } from '../../core/model/snapshot.ts';
import { maybe, nodesOf, within } from '../parsing/shapes.ts';
import { firstRows, readRemainingRows, readRowsAt } from './commit-rows.ts';
import { askAt, atRepository } from './places.ts';
import { type HeadRequests, unlessRefused } from './requests.ts';
import { baseContexts, selectRollup } from './rollup.ts';
import { markRequired } from './rows.ts';
import { readRuns } from './runs.ts';
import { type Shelf, shelved } from './shelf.ts';

const COMMITS = 100;
const MAX_SHELVED_ROWS = 50;
const commit = z.object({ oid: z.string() });
const comparison = z.object({
  behindBy: z.number(),
  commits: nodesOf(z.extend(commit, { parents: nodesOf(commit) })),
});

const answer = z.object({
  pullRequest: maybe(z.object({ baseRefOid: z.string(), baseRef: within(['compare'], comparison) })),
  object: firstRows,
});

/** Null while nothing fails, and when GitHub cannot say. A base that has passed is not read again until its `rollup` moves. */
export async function readBaseHealth(
  requests: HeadRequests,
  shelf: Shelf,
  pr: Snapshot,
  rollup: unknown,
): Promise<BaseHealth | null> {
  const baseSha = pr.base.sha;
  if (baseSha === null || ![...pr.checks, ...(pr.queueRemoval?.checks ?? [])].some(hasFailed)) return null;
  const key = `health ${repoName(pr.ref)} ${fingerprint([pr.head.sha, baseSha, rollup, pr.protection.requiredChecks])}`;
  const known = shelf.read<BaseHealth>(key);
  if (known) return known;
  const health = await askHealth(requests, shelf, pr, baseSha);
  // Behind the base, an earlier commit's CI counts too, and the rollup does not show that.
  if (health?.behindBy === 0 && health.checks.length <= MAX_SHELVED_ROWS && health.checks.every(isHarmless))
    shelf.write(key, health);
  return health;
}

async function askHealth(
  requests: HeadRequests,
  shelf: Shelf,
  pr: Snapshot,
  baseSha: string,
): Promise<BaseHealth | null> {
  // The head goes by its SHA, because a fork's branch has no name in this repository.
  const { pullRequest, object: first } = await askAt(requests, {
    name: 'BaseHealth',
    place: atRepository({ head: ['String!', requests.headSha], base: ['GitObjectID!', baseSha] }),
    select: (size) => `
      pullRequest(number: $number) {
        baseRefOid
        baseRef {
          compare(headRef: $head) { behindBy commits(last: ${COMMITS}) { nodes { oid parents(first: 2) { nodes { oid } } } } }
        }
      }
      object(oid: $base) { ... on Commit { ${selectRollup(baseContexts, size)} } }`,
    schema: answer,
  });
  const rows = pullRequest?.baseRef && (await readRemainingRows(requests, baseSha, first));
  if (!pullRequest?.baseRef || !rows) return null;
  const { behindBy, commits } = pullRequest.baseRef;

  // A `push` run tests the branch alone, and a `pull_request` run its merge with the base as that was at the push.
  const earlier = behindBy > 0 ? new Set([mergeBaseOf(commits), pullRequest.baseRefOid]) : [];
  const failedEarlier: CheckRow[] = [];
  for (const sha of earlier)
    if (sha && sha !== baseSha) failedEarlier.push(...(await readFailures(requests, shelf, sha)));
  return {
    behindBy,
    checks: markRequired(rows, pr.protection.requiredChecks),
    ...(failedEarlier.length > 0 && { failedEarlier }),
  };
}

/** The parent, outside the branch's own commits, of the latest of them that has one. */
function mergeBaseOf(commits: z.infer<typeof comparison>['commits']): string | undefined {
  const own = new Set(commits.map(({ oid }) => oid));
  // In a list that was cut short, the first commit's parent is the branch's own too.
  const whole = commits.length < COMMITS ? commits : commits.slice(1);
  return whole.flatMap(({ parents }) => parents).findLast(({ oid }) => !own.has(oid))?.oid;
}

async function readFailures(requests: HeadRequests, shelf: Shelf, sha: string): Promise<CheckRow[]> {
  async function load(): Promise<{ failures: CheckRow[]; isOver: boolean }> {
    const rows = (await unlessRefused(readRowsAt(requests, sha), null)) ?? [];
    const isOver = rows.every(({ status, run }) => !run || status === 'COMPLETED');
    return { failures: currentRows(rows).filter(hasFailed), isOver };
  }
  return (await shelved(shelf, `failures ${repoName(requests.ref)} ${sha}`, load, ({ isOver }) => isOver)).failures;
}

/** The ids of the head's runs that stand for a broken workflow file which the base has too. */
export async function readBrokenOnBase(requests: HeadRequests, shelf: Shelf, pr: Snapshot): Promise<number[]> {
  const { workflows, base } = pr;
  const broken = brokenFileRuns(pr);
  const isBrokenAlike = (run: WorkflowRun): boolean =>
    (workflows?.head.files ?? []).some(
      (file) =>
        file.problem?.includes('invalid') &&
        isRunOf(run, file) &&
        (workflows?.base?.files.some(({ oid }) => oid === file.oid) ?? true),
    );
  const unexplained = broken.filter((run) => !isBrokenAlike(run));
  const baseSha = base.sha;
  if (unexplained.length === 0 || baseSha === null) return broken.filter(isBrokenAlike).map(({ id }) => id);

  const load = async (): Promise<WorkflowRun[]> => {
    const suites = await readRuns(requests, baseSha);
    return brokenFileRuns({ suites, checks: (await readRowsAt(requests, baseSha)) ?? [] });
  };
  const isAmong = (runs: WorkflowRun[], run: WorkflowRun): boolean => runs.some((one) => isSameWorkflow(one, run));
  const onBase = await shelved(
    shelf,
    `broken ${repoName(pr.ref)} ${baseSha}`,
    () => unlessRefused(load(), []),
    (runs) => unexplained.every((run) => isAmong(runs, run)),
  );
  return broken.filter((run) => isBrokenAlike(run) || isAmong(onBase, run)).map(({ id }) => id);
}
