// What Temporal Cloud would bill, by the server's `action` metric.
import { setTimeout as pause } from 'node:timers/promises';
import { DEFAULT_SETTINGS } from '../../../config/defaults.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../core/basics/duration.ts';
import { decideSignal, pullRequestWorkflowId, wakeSignal } from '../../../workflows/contract.ts';
import { atMost, figure, type Figure } from '../harness/figure.ts';
import * as fleet from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';
import { BROKEN, FAILING_TEST } from '../harness/stories.ts';
import { until } from '../harness/waiting.ts';

const MONTH = 30 * DAY;
const SCALED_POLL_MS = 400;
const WAKES = 8;
/** The server gathers its metrics for this long. */
const METRICS_LAG_MS = 1200;

/** In scaled time: Actions for each sweep, times a month's sweeps, and the hourly reads of one pull request. */
export async function quiet(lab: Lab, { sweeps = 60 } = {}): Promise<Figure[]> {
  const idle = fleet.openDrafts(lab, 'quiet', 1, { watch: { pollInterval: `${SCALED_POLL_MS}ms` } });
  const [pr] = idle.prs;
  if (!pr) throw new Error('There is no pull request.');
  await fleet.watchByPolling(lab, idle);
  await fleet.untilQuiet(lab, METRICS_LAG_MS);
  const swept = (): number => lab.github.requests({ operation: 'Sweep' }).length;
  const before = { actions: await lab.actions(), sweeps: swept() };
  await until('the repository has been swept', () => swept() >= before.sweeps + sweeps);
  const perSweep = ((await lab.actions()) - before.actions) / (swept() - before.sweeps);

  // A wake-up, less its signal and the sweeps meanwhile, stands for the hourly read.
  const { client } = await lab.temporal();
  const reads = (): number => lab.github.requests({ operation: 'Snapshot' }).length;
  const later = { actions: await lab.actions(), sweeps: swept(), reads: reads() };
  for (let woken = 1; woken <= WAKES; woken++) {
    await client.workflow.getHandle(pullRequestWorkflowId(fleet.refOf(lab, pr))).signal(wakeSignal);
    await until('it has been read', () => reads() >= later.reads + woken);
    await pause(SCALED_POLL_MS);
  }
  await pause(METRICS_LAG_MS);
  const perRead = ((await lab.actions()) - later.actions - perSweep * (swept() - later.sweeps)) / WAKES - 1;

  const [sweeping, reading] = [(perSweep * MONTH) / DEFAULT_SETTINGS.watch.pollIntervalMs, (perRead * MONTH) / HOUR];
  const profile = `${perSweep.toFixed(2)} for each sweep, and ${perRead.toFixed(1)} for each hourly read.`;
  const name = 'A month of a quiet, polled repository, scaled time';
  return [figure({ name, unit: 'Actions', value: sweeping + reading, profile }, atMost(35_000))];
}

/** In real time: two agents work, and a `watch` follows one of them. Then the other is stopped, and the worker killed. */
export async function running(lab: Lab, { windowMs = 50 * SECOND } = {}): Promise<Figure[]> {
  const repo = lab.github.createRepo('acme/running', {
    files: { slow: '' },
    ci: ({ number }) => (number ? { test: { conclusion: 'failure', log: FAILING_TEST } } : null),
  });
  const [followed, stopped] = [repo.openPullRequest(BROKEN), repo.openPullRequest(BROKEN)];
  await fleet.handOver(lab, [followed, stopped], 'request');
  const [{ client, address }, service] = await Promise.all([lab.temporal(), lab.service()]);
  const handleOf = (pr: typeof followed) => client.workflow.getHandle(pullRequestWorkflowId(fleet.refOf(lab, pr)));
  await until('both agents work', () => [followed, stopped].every(({ ref }) => lab.agentRuns(ref).length > 0));
  const watch = lab.cli(['watch', followed.ref], { ...lab.env(), TEMPORAL_ADDRESS: address });
  await watch.printed(/Fixing/);
  await pause(3 * SECOND);

  const count = (): Promise<[number, number]> => Promise.all([lab.actions(/Heartbeat/), lab.actions(/Query/)]);
  const before = await count();
  await pause(windowMs);
  const after = await count();
  const perMinute = (index: 0 | 1): number => ((after[index] - before[index]) * MINUTE) / windowMs;

  const cancelMs = await timeOf(async () => {
    await handleOf(stopped).signal(decideSignal, 'stop');
    await handleOf(stopped).result();
  });
  process.kill(service.pid, 'SIGKILL');
  const isGivenUp = async (): Promise<boolean> => !(await handleOf(followed).describe()).raw.pendingActivities?.length;
  const [lostMs, warnedMs] = await Promise.all([
    timeOf(() => until('the run is given up', isGivenUp)),
    timeOf(() => until('`watch` warns', () => watch.complaints().includes('not answering'))),
  ]);
  const soon = atMost(30 * SECOND);
  return [
    figure({ name: "A minute of an agent's run", unit: 'Actions', value: perMinute(0) / 2 }, atMost(6)),
    figure({ name: 'A minute of a foreground `watch`', unit: 'Actions', value: perMinute(1) }, atMost(3)),
    figure({ name: 'From `stop` until the agent has ended', unit: 'ms', value: cancelMs }, soon),
    figure({ name: "From a worker's death until its run is given up", unit: 'ms', value: lostMs }, soon),
    figure({ name: "From a worker's death until `watch` says so", unit: 'ms', value: warnedMs }, soon),
  ];
}

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}
