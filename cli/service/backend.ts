// The service's hold on Temporal, with its worker if it has one.
import type { Client } from '@temporalio/client';
import type { Logger } from 'pino';
import { githubHost, type Environment } from '../../core/api/endpoints.ts';
import type { Settings } from '../../core/model/settings.ts';
import type { Metrics } from '../../worker/metrics.ts';
import { openTemporal, type TemporalAccess } from '../../worker/temporal/index.ts';
import type { RunningWorker } from '../../worker/worker.ts';
import { REPOSITORY_WORKFLOW, repositoryStart, serveSignal } from '../../workflows/contract.ts';
import { postingOfService } from '../instance/queues.ts';
import { note } from '../terminal/output.ts';

interface BackendOptions {
  env: Environment;
  /** Null for a service without a worker. */
  settings: Settings | null;
  log: Logger;
  metrics: Metrics;
}

export interface Backend {
  /** Null while it is starting, taking over or stopping. */
  client: () => Client | null;
  start(): Promise<TemporalAccess>;
  /** Takes the embedded Temporal over whenever its owner goes. Throws if the worker fails. */
  runUntil(stopRequested: Promise<unknown>): Promise<void>;
  stop(): Promise<void>;
}

export function createBackend({ env, settings, log, metrics }: BackendOptions): Backend {
  let access: TemporalAccess | null = null;
  let worker: RunningWorker | null = null;
  let client: Client | null = null;

  async function start(): Promise<TemporalAccess> {
    access = await openTemporal({ env, onProgress: note });
    if (settings) {
      // A receiver alone never loads the worker's native code.
      const { startWorker } = await import('../../worker/worker.ts');
      const { observer, onRequest } = metrics;
      const { workOn: taskQueues, login } = await postingOfService(access, env);
      worker = await startWorker({
        access,
        env,
        settings,
        log,
        isService: true,
        observer,
        onRequest,
        taskQueues,
        login,
      });
      await serveRepositories(access.client, githubHost(env), settings.repositories);
    }
    client = access.client;
    return access;
  }

  async function stop(): Promise<void> {
    const held = { access, worker };
    client = access = worker = null;
    try {
      await held.worker?.stop();
    } finally {
      await held.access?.close();
    }
  }

  async function runUntil(stopRequested: Promise<unknown>): Promise<void> {
    while (access) {
      const ends = [stopRequested, access.lost.then(() => 'lost'), ...(worker ? [worker.stopped] : [])];
      if ((await Promise.race(ends)) !== 'lost') return;
      log.warn('The embedded Temporal has gone; taking over');
      await stop();
      const { uiUrl } = await start();
      log.info({ uiUrl }, 'Temporal is back');
    }
  }

  return { client: () => client, start, runUntil, stop };
}

async function serveRepositories(client: Client, host: string, repositories: string[]): Promise<void> {
  for (const fullName of repositories) {
    const [owner = '', name = ''] = fullName.split('/');
    const start = repositoryStart({ host, owner, name });
    await client.workflow.signalWithStart(REPOSITORY_WORKFLOW, { ...start, signal: serveSignal });
  }
}
