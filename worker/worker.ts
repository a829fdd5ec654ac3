import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import { ApplicationFailure } from '@temporalio/common';
import { NativeConnection, Worker, type WorkerOptions } from '@temporalio/worker';
import { createActivities } from '../activities/index.ts';
import type { ActivityContext } from '../activities/context.ts';
import { PULSE_MS } from '../activities/heartbeats.ts';
import { Lookouts } from '../activities/repository/lookouts.ts';
import { createGitHub, type RequestReport } from '../github/client.ts';
import { agentQueue, PASSIVE_WORKER, SERVICE_IDENTITY, TASK_QUEUE } from '../workflows/contract.ts';
import { installRuntime } from './runtime.ts';
import { TaskSlots, WORKING_SLOTS } from './task-slots.ts';
import type { TemporalAccess } from './temporal/index.ts';

/** A cached workflow holds a few hundred kilobytes. The others are replayed when they wake. */
const MAX_CACHED_WORKFLOWS = 2000;
/**
 * The SDK interrupts workflow code after five seconds by the clock, and Node then aborts the whole process
 * (nodejs/node#38503). Ctrl-Z or an overloaded machine is enough for that. The option is not in the SDK's public types,
 * so `npm run limits -- frozen` checks that it still works.
 */
const OUTLAST_STALLS = { isolateExecutionTimeout: '1h' };

export interface WorkerRequest extends Omit<ActivityContext, 'github' | 'temporal' | 'taskQueue'> {
  access: Pick<TemporalAccess, 'client' | 'namespace' | 'connectionOptions'>;
  onRequest?: ((report: RequestReport) => void) | undefined;
  /** It answers queries and takes decisions, and leaves all reading and acting to a real worker. */
  isPassive?: boolean;
  taskQueues?: string[];
  /** The GitHub account that it acts as, by which a worker of another account knows to keep off its queues. */
  login?: string | undefined;
}

export interface RunningWorker {
  /** Rejects if the worker fails. */
  stopped: Promise<void>;
  /** Lets quick steps finish, and calls off agents. Their work is done again by the next worker. */
  stop(): Promise<void>;
}

export async function startWorker({
  access,
  onRequest,
  isPassive = false,
  taskQueues = [TASK_QUEUE],
  login,
  ...lent
}: WorkerRequest): Promise<RunningWorker> {
  const { env, settings, log, isService } = lent;
  installRuntime(log);
  // One quick retry. Longer waits are durable timers, which hold no slot and show in `show`.
  const github = createGitHub({ env, writeSpacingMs: settings.github.writeSpacingMs, retries: 1, onRequest });
  const connection = await NativeConnection.connect(access.connectionOptions);
  const shared = {
    connection,
    namespace: access.namespace,
    identity: `${isService ? SERVICE_IDENTITY : ''}${process.pid}@${hostname()}${login ? ` as ${login}` : ''}`,
    maxHeartbeatThrottleInterval: PULSE_MS,
    shutdownForceTime: '15s',
  } satisfies Partial<WorkerOptions>;

  const workers: Worker[] = [];
  const allLookouts: Lookouts[] = [];
  for (const taskQueue of taskQueues) {
    const context = { ...lent, github, temporal: access.client, taskQueue };
    const lookouts = new Lookouts(context);
    const { fix, ...quick } = createActivities(context, lookouts);
    workers.push(
      await Worker.create({
        ...shared,
        ...OUTLAST_STALLS,
        ...fewTasksAtOnce(),
        taskQueue,
        workflowBundle: { codePath: fileURLToPath(new URL('../dist/workflow-bundle.js', import.meta.url)) },
        activities: isPassive ? passive(quick) : quick,
        enableNonLocalActivities: !isPassive,
        maxCachedWorkflows: MAX_CACHED_WORKFLOWS,
        maxConcurrentWorkflowTaskPolls: WORKING_SLOTS - 2,
        // The default leaves one poller for new workflows and those that have waited longest, so they would come last.
        nonStickyToStickyPollRatio: 0.5,
        // How long a dead worker's workflows wait before another one gets them. A busy worker's are replayed after it.
        stickyQueueScheduleToStartTimeout: isService ? '10s' : '2s',
        shutdownGraceTime: '5s',
      }),
    );
    if (isPassive) continue;
    allLookouts.push(lookouts);
    const slots = {
      maxConcurrentActivityTaskExecutions: settings.agent.concurrency,
      maxConcurrentActivityTaskPolls: 1,
    };
    workers.push(await Worker.create({ ...shared, ...slots, taskQueue: agentQueue(taskQueue), activities: { fix } }));
  }

  function shutDown(): void {
    for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
  }
  const runs = workers.map((worker) => worker.run().finally(shutDown));
  for (const lookouts of allLookouts) void lookouts.takeOver();
  const stopped = Promise.allSettled(runs).then(async () => {
    await Promise.all(allLookouts.map((lookouts) => lookouts.close()));
    await connection.close().catch(() => {});
    await Promise.all(runs);
  });
  return {
    stopped,
    async stop() {
      shutDown();
      await stopped.catch(() => {});
    },
  };
}

/** A tuner must name every kind of slot. The other three are the SDK's defaults. */
function fewTasksAtOnce(): Pick<WorkerOptions, 'tuner' | 'interceptors'> {
  const slots = new TaskSlots();
  const usual = { type: 'fixed-size', numSlots: 100 } as const;
  return {
    tuner: {
      workflowTaskSlotSupplier: slots,
      activityTaskSlotSupplier: usual,
      localActivityTaskSlotSupplier: usual,
      nexusTaskSlotSupplier: usual,
    },
    interceptors: { activity: [slots.countLocalActivities] },
  };
}

/** Taking back a question is kept, because it is part of `stop`. */
function passive(activities: Record<string, unknown>): Record<string, unknown> {
  const refuse = (): Promise<never> =>
    Promise.reject(
      ApplicationFailure.create({ message: 'No worker is running.', type: PASSIVE_WORKER, category: 'BENIGN' }),
    );
  return {
    ...Object.fromEntries(Object.keys(activities).map((name) => [name, refuse])),
    withdrawQuestion: activities['withdrawQuestion'],
  };
}
