import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { hasDatabase, openTemporal, type TemporalAccess } from '../../worker/temporal/index.ts';
import type { RunningWorker } from '../../worker/worker.ts';
import { note } from '../terminal/output.ts';
import { TASK_QUEUE } from '../../workflows/contract.ts';
import { startOwnWorker } from './hosting.ts';
import { listWorkflows } from './workflows.ts';

const ANSWER_PATIENCE_MS = 3000;

/**
 * Lends Temporal to a short command, or null if nothing was ever shepherded here.
 * Queries need a worker. Where none answers, a passive one does, which neither reads GitHub nor acts.
 * The role `owner` therefore means that nothing was running, and that nothing will be when the command ends.
 */
export async function withClient<Result>(
  env: Environment,
  use: (access: TemporalAccess | null) => Promise<Result>,
): Promise<Result> {
  const running = await openTemporal({ env, mode: 'existing' });
  if (!running && !hasDatabase(env)) return use(null);
  const access = running ?? (await openTemporal({ env, onProgress: note }));
  let worker: Promise<RunningWorker | null> | undefined;
  const startStandIn = async (): Promise<RunningWorker> =>
    startOwnWorker(access, env, DEFAULT_SETTINGS, { isPassive: true, taskQueues: await queuesInUse(access) });
  const standIn = (): void => void (worker = startStandIn().catch(() => null));
  const timer = setTimeout(standIn, access.role === 'owner' ? 0 : ANSWER_PATIENCE_MS);
  let ended: { result: Result } | void;
  try {
    ended = await Promise.race([use(access).then((result) => ({ result })), access.lost]);
  } finally {
    clearTimeout(timer);
    await (await worker)?.stop();
    await access.close();
  }
  return ended ? ended.result : withClient(env, use);
}

async function queuesInUse(access: TemporalAccess): Promise<string[]> {
  if (access.role !== 'external') return [TASK_QUEUE];
  const open = await listWorkflows(
    access,
    `TaskQueue STARTS_WITH '${TASK_QUEUE}@' AND ExecutionStatus NOT IN ('Completed', 'ContinuedAsNew')`,
  );
  return [TASK_QUEUE, ...new Set(open.map(({ taskQueue }) => taskQueue))];
}
