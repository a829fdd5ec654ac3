// Keeps Temporal and a worker running for as long as a command needs them.
import type { Environment } from '../../core/api/endpoints.ts';
import type { Settings } from '../../core/model/settings.ts';
import { openTemporal, type TemporalAccess } from '../../worker/temporal/index.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { Posting } from './queues.ts';
import type { RunningWorker, WorkerRequest } from '../../worker/worker.ts';
import { note, warn } from '../terminal/output.ts';

const loadWorker = () => Promise.all([import('../../worker/worker.ts'), import('../../worker/log.ts')]);

export interface Hosting<Result> {
  env: Environment;
  settings: Settings;
  /** The pull requests that are handed over. */
  refs: PullRequestRef[];
  /** Where its worker takes work from, if not where that of `watch` does. */
  post?: (access: TemporalAccess, env: Environment) => Promise<Posting>;
  /** Called once, before this process's worker starts. */
  prepare?: (access: TemporalAccess, taskQueue: string) => Promise<void>;
  /** Called again after a take-over. `lost` aborts when its access stops working. */
  run: (access: TemporalAccess, lost: AbortSignal, posting: Posting) => Promise<Result>;
}

/** Joins the running instance or starts one, and takes over if its owner goes. */
export async function hosting<Result>({ env, settings, refs, post, prepare, run }: Hosting<Result>): Promise<Result> {
  for (let isFirst = true; ; isFirst = false) {
    const access = await openTemporal({ env, onProgress: note, preload: loadWorker });
    const lost = new AbortController();
    let worker: RunningWorker | undefined;
    try {
      const posting = await (post ?? (await import('./queues.ts')).postingOfWatch)(access, env, refs);
      const { taskQueue, workOn, login } = posting;
      if (isFirst) await prepare?.(access, taskQueue);
      if (workOn.length > 0) worker = await startOwnWorker(access, env, settings, { taskQueues: workOn, login });
      const ended = await Promise.race([
        run(access, lost.signal, posting).then((result) => ({ result })),
        access.lost,
        ...(worker ? [worker.stopped] : []),
      ]);
      if (ended) return ended.result;
    } finally {
      lost.abort();
      await worker?.stop();
      await access.close();
    }
  }
}

export async function startOwnWorker(
  access: TemporalAccess,
  env: Environment,
  settings: Settings,
  manner: Pick<WorkerRequest, 'isPassive' | 'taskQueues' | 'login'>,
): Promise<RunningWorker> {
  const [{ startWorker }, { createLog }] = await loadWorker();
  const log = createLog({ env, to: 'file', onWarning: warn });
  return startWorker({ access, env, settings, log, isService: false, ...manner });
}
