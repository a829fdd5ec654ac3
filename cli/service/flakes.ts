import { WorkflowNotFoundError } from '@temporalio/client';
import { SECOND } from '../../core/basics/duration.ts';
import type { Flake } from '../../core/model/flakes.ts';
import { count, oneLine } from '../../core/basics/text.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import {
  flakesQuery,
  REPOSITORY_WORKFLOW,
  repositoryWorkflowId,
  type RepositoryResult,
} from '../../workflows/contract.ts';
import { withClient } from '../instance/with-client.ts';
import { listWorkflows } from '../instance/workflows.ts';
import { print, type GlobalOptions } from '../terminal/output.ts';
import { resolveRepository } from '../target/target.ts';

const QUERY_TIMEOUT_MS = 30 * SECOND;

interface Listed extends Omit<Flake, 'firstSeenAt' | 'lastSeenAt'> {
  /** As in the id of its workflow. */
  repository: string;
  firstSeenAt: string;
  lastSeenAt: string;
}

export async function printFlakes(argument: string | undefined, { format }: GlobalOptions): Promise<void> {
  const { env } = process;
  const repo = await resolveRepository(argument, { cwd: process.cwd(), env }).catch((error: unknown) => {
    if (argument !== undefined) throw error;
    return null;
  });
  const flakes = await withClient(env, async (access) => {
    if (!access) return [];
    const found: Listed[] = [];
    const known = await knownRepositories(access);
    const wanted = repo && repositoryWorkflowId(repo);
    // On a shared Temporal each person's queue has a workflow of its own for the repository.
    for (const id of wanted ? [wanted, ...known.filter((one) => one.startsWith(`${wanted}@`))] : known) {
      found.push(...(await flakesOf(access, id)));
    }
    return found;
  });
  const none = `No flaky checks are known${repo ? ` in ${repositoryWorkflowId(repo)}` : ''}.`;
  print(format, { flakes }, () => flakes.map(describe).join('\n\n') || none);
}

async function knownRepositories(access: TemporalAccess): Promise<string[]> {
  const running = await listWorkflows(
    access,
    `WorkflowType = '${REPOSITORY_WORKFLOW}' AND ExecutionStatus = 'Running'`,
  );
  return [...new Set(running.map(({ workflowId }) => workflowId))].sort();
}

/** The most frequent first. After a rename, they are with the new name's workflow. */
async function flakesOf(access: TemporalAccess, repository: string): Promise<Listed[]> {
  const { client } = access;
  const handle = client.workflow.getHandle<() => Promise<RepositoryResult>>(repository);
  try {
    const { status, taskQueue } = await handle.describe();
    if (status.name === 'COMPLETED') {
      return await flakesOf(access, repositoryWorkflowId((await handle.result()).movedTo, taskQueue));
    }
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return [];
    throw error;
  }
  const flakes = await client.withDeadline(Date.now() + QUERY_TIMEOUT_MS, () => handle.query(flakesQuery));
  return flakes
    .toSorted((a, b) => b.count - a.count)
    .map((flake) => ({
      repository: repository.replace(/@.*/, ''),
      ...flake,
      firstSeenAt: new Date(flake.firstSeenAt).toISOString(),
      lastSeenAt: new Date(flake.lastSeenAt).toISOString(),
    }));
}

function describe({ repository, name, count: times, lastSeenAt, reason, sightings }: Listed): string {
  return [
    `${repository}  ${oneLine(name)}: ${count(times, 'time')}, last on ${lastSeenAt.slice(0, 10)}`,
    `  ${oneLine(reason)}`,
    ...sightings.map(({ number, url }) => `  #${number} ${oneLine(url, 500)}`),
  ].join('\n');
}
