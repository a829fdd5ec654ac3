// Turns hints into signals: to the pull request's workflow where the payload names it, else to the repository's.
import { WorkflowNotFoundError, type Client } from '@temporalio/client';
import { HOUR, MINUTE } from '../core/basics/duration.ts';
import type { Claim } from '../core/model/claims.ts';
import type { PullRequestRef, RepoRef } from '../core/model/refs.ts';
import type { RepositoryEvent } from '../core/repository/tracking.ts';
import * as contract from '../workflows/contract.ts';
import { createCover, type BurstKind } from './bursts.ts';
import type { Hint } from './events.ts';
import { createRecent } from './recent.ts';

/** An installation's event can name thousands of repositories. */
const HINTS_AT_ONCE = 100;
const HEAD_MEMORY_MS = MINUTE;
const CHECK_RUN_MEMORY_MS = HOUR;

/** Resolves once Temporal holds a signal for each hint. */
export type Dispatch = (client: Client, hints: readonly Hint[], arrivedAt: number) => Promise<void>;

export function createDispatch(host: string): Dispatch {
  const cover = createCover();
  const heads = createRecent<{ numbers: number[]; at: number }>();
  const lastCheckRuns = createRecent<number>();

  function wake(client: Client, pr: PullRequestRef, { burstKind, claim }: Hint, at: number): Promise<void> {
    const workflowId = contract.pullRequestWorkflowId(pr);
    async function signal(afterMs: number, claims?: Claim[]): Promise<boolean> {
      try {
        // Never with a start: a late event must not revive a pull request.
        await client.workflow
          .getHandle(workflowId)
          .signal(contract.wakeSignal, { afterMs, at, claims, ...(burstKind === 'progress' && { isProgress: true }) });
        return true;
      } catch (error) {
        if (error instanceof WorkflowNotFoundError) return false;
        throw error;
      }
    }
    return cover(workflowId, burstKind, signal, claim);
  }

  function tell(client: Client, repo: RepoRef, event: RepositoryEvent, burstKind: BurstKind): Promise<void> {
    const start = contract.repositoryStart(repo);
    return cover(`${start.workflowId} ${JSON.stringify(event)}`, burstKind, async (afterMs) => {
      const signal = { signal: contract.eventSignal.name, signalArgs: [{ ...event, afterMs }] };
      await client.workflow.signalWithStart(contract.REPOSITORY_WORKFLOW, { ...start, ...signal });
      return true;
    });
  }

  /** A job's event names no pull request, so it would go the long way, through the repository's workflow. */
  function isRedundant(repo: RepoRef, { twin }: Hint, at: number): boolean {
    const key = contract.repositoryWorkflowId(repo);
    if (twin === 'check_run') lastCheckRuns.set(key, at);
    return twin === 'workflow_job' && at < (lastCheckRuns.get(key) ?? -Infinity) + CHECK_RUN_MEMORY_MS;
  }

  /** A status names only the SHA, and a check also the pull request. This puts both into one burst. */
  function pullRequestsAt(repo: RepoRef, sha: string, named: number[], at: number): number[] {
    const key = `${contract.repositoryWorkflowId(repo)} ${sha}`;
    if (named.length > 0) heads.set(key, { numbers: named, at });
    const known = heads.get(key);
    return known && at < known.at + HEAD_MEMORY_MS ? known.numbers : [];
  }

  async function send(client: Client, hint: Hint, at: number): Promise<unknown> {
    const { subject, burstKind } = hint;
    const repo = { host, ...hint.repo };
    if (isRedundant(repo, hint, at)) return undefined;
    if (subject.kind === 'pull-request') return wake(client, { ...repo, number: subject.number }, hint, at);
    if (subject.kind !== 'commit') return tell(client, repo, subject, burstKind);
    const numbers = pullRequestsAt(repo, subject.sha, subject.numbers, at);
    if (numbers.length === 0) return tell(client, repo, { kind: 'commit', sha: subject.sha }, burstKind);
    return Promise.all(numbers.map((number) => wake(client, { ...repo, number }, hint, at)));
  }

  return async (client, hints, arrivedAt) => {
    for (let from = 0; from < hints.length; from += HINTS_AT_ONCE) {
      await Promise.all(hints.slice(from, from + HINTS_AT_ONCE).map((hint) => send(client, hint, arrivedAt)));
    }
  };
}
