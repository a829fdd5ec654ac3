// Which task queues a process may take work from. A worker acts with its own token, so on a Temporal that several people
// share, each person's `watch` has a queue of its own, and the team's service has the shared one.
import { WorkflowNotFoundError } from '@temporalio/client';
import type { Environment } from '../../core/api/endpoints.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import * as contract from '../../workflows/contract.ts';
import { listWorkflows, RUNNING } from './workflows.ts';
import { whoAmI } from './who-am-i.ts';

const { TASK_QUEUE, SERVICE_IDENTITY } = contract;

/** A worker polls at least once a minute. Temporal goes on listing one that has gone for some minutes more. */
const POLLER_SILENCE_MS = 75_000;

export interface Posting {
  /** Where pull requests are handed over. */
  taskQueue: string;
  /** Where this process must run a worker. */
  workOn: string[];
  /** Whom its worker acts as, where others need to know. */
  login?: string | undefined;
}

const EMBEDDED: Posting = { taskQueue: TASK_QUEUE, workOn: [TASK_QUEUE] };

export async function pollersOf({ client, namespace }: TemporalAccess, name = TASK_QUEUE): Promise<string[]> {
  const { pollers } = await client.workflowService.describeTaskQueue({ namespace, taskQueue: { name } });
  return pollers
    .filter(({ lastAccessTime }) => Date.now() - Number(lastAccessTime?.seconds) * 1000 < POLLER_SILENCE_MS)
    .map(({ identity }) => identity ?? '');
}

export async function hasService(access: TemporalAccess): Promise<boolean> {
  return (await pollersOf(access)).some((identity) => identity.startsWith(SERVICE_IDENTITY));
}

/** For `watch`. One worker for each instance, so that one operator's settings apply. */
export async function postingOfWatch(
  access: TemporalAccess,
  env: Environment,
  refs: PullRequestRef[],
): Promise<Posting> {
  if (access.role !== 'external') return { ...EMBEDDED, workOn: access.role === 'owner' ? [TASK_QUEUE] : [] };
  const isServed = await hasService(access);
  const queues = await Promise.all(refs.map((ref) => queueOf(access, ref)));
  if (isServed && queues.every((queue) => !queue || queue === TASK_QUEUE)) return { taskQueue: TASK_QUEUE, workOn: [] };

  const login = await whoAmI(env);
  const own = contract.personalQueue(login);
  for (const [index, ref] of refs.entries()) {
    const owner = contract.ownerOf(queues[index] ?? TASK_QUEUE);
    if (owner === null || queues[index] === own) continue;
    const name = pullRequestName(ref);
    throw new Error(
      `${name} was handed over by ${owner}, and only their worker may act on it. Leave it to them, or run "pr-shepherd stop ${name}" and watch it again.`,
    );
  }
  if (isServed) return { taskQueue: TASK_QUEUE, workOn: [own], login };
  if (!queues.includes(TASK_QUEUE)) return { taskQueue: own, workOn: [own], login };
  refuseOthers(await pollersOf(access), login);
  await refuseOthersWork(access, login, refs);
  return { taskQueue: own, workOn: [own, TASK_QUEUE], login };
}

/** For `serve` and `worker`, which also carry on what the same account has handed over with `watch`. */
export async function postingOfService(access: TemporalAccess, env: Environment): Promise<Posting> {
  if (access.role !== 'external') return EMBEDDED;
  // A service must start during an outage, and most are replicas of one another.
  const login = await whoAmI(env).catch(() => undefined);
  if (!login) return EMBEDDED;
  refuseOthers(await pollersOf(access), login);
  const own = contract.personalQueue(login);
  const hasOwn = (await listWorkflows(access, `${RUNNING} AND TaskQueue = ${JSON.stringify(own)}`)).length > 0;
  return { taskQueue: TASK_QUEUE, workOn: hasOwn ? [TASK_QUEUE, own] : [TASK_QUEUE], login };
}

async function queueOf({ client }: TemporalAccess, ref: PullRequestRef): Promise<string | null> {
  try {
    const { status, taskQueue } = await client.workflow.getHandle(contract.pullRequestWorkflowId(ref)).describe();
    return status.name === 'RUNNING' ? taskQueue : null;
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return null;
    throw error;
  }
}

function refuseOthers(pollers: string[], login: string): void {
  const other = pollers.find((identity) => (contract.loginOf(identity) ?? login) !== login);
  if (!other) return;
  throw new Error(
    `A worker (${other}) already takes this namespace's shared work, and this one would act as ${login}: each would push the other's work with its own credentials. Give both the same credentials, or set TEMPORAL_NAMESPACE to another. If that worker has just stopped, try again in two minutes.`,
  );
}

/** The shared queue says nothing of who handed a pull request over, so a person's worker takes it only if all are theirs. */
async function refuseOthersWork(access: TemporalAccess, login: string, refs: PullRequestRef[]): Promise<void> {
  const named = new Set(refs.map(contract.pullRequestWorkflowId));
  const shared = await listWorkflows(access, `${RUNNING} AND TaskQueue = '${TASK_QUEUE}'`);
  const other = shared.find(
    ({ workflowId, typedSearchAttributes }) =>
      !named.has(workflowId) && typedSearchAttributes.get(contract.SEARCH_ATTRIBUTES.author)?.toLowerCase() !== login,
  );
  if (!other) return;
  throw new Error(
    `This is on the namespace's shared queue, and so is ${other.workflowId}, which a worker started here would also act on as ${login}. Start the team's service, or name every pull request that is yours, or stop this one and watch it again.`,
  );
}
