// API points for an hour of a pull request that is ready and waits for its reviewers, in scaled time.
import { DEFAULT_SETTINGS } from '../../../config/defaults.ts';
import { HOUR, MINUTE, SECOND } from '../../../core/basics/duration.ts';
import type { RequestRecord } from '../../../simulator/index.ts';
import { pullRequestWorkflowId, repositoryWorkflowId } from '../../../workflows/contract.ts';
import { pointsPerTick } from '../baselines/polling.ts';
import { sum } from '../../statistics.ts';
import { atMost, figure, type Figure } from '../harness/figure.ts';
import * as fleet from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';
import { timersOf, type Timer } from '../harness/timers.ts';
import { until } from '../harness/waiting.ts';

const SCALE = 60;
const { intervalMs, pollIntervalMs } = DEFAULT_SETTINGS.watch;
const SCALED = {
  iterate: { cooldownSeconds: 0 },
  watch: { interval: `${intervalMs / SCALE}ms`, pollInterval: `${pollIntervalMs / SCALE}ms`, readyDelayMinutes: 0 },
};

const pointsOf = (requests: RequestRecord[]): number => sum(requests.map(({ points }) => points));

export async function points(lab: Lab, { count = 100, sweeps = 2 } = {}): Promise<Figure[]> {
  const idle = fleet.openDrafts(lab, 'idle', count, SCALED);
  const [repo, pr] = [idle.repos[0], idle.prs[0]];
  if (!repo || !pr || idle.repos.length > 1) throw new Error('This measure takes 1 to 100 pull requests.');
  for (const one of idle.prs) {
    fleet.passLastCheck(one);
    one.markReady();
    one.label(DEFAULT_SETTINGS.enroll.label);
  }
  await fleet.watchByPolling(lab, idle, 'label');
  const { client } = await lab.temporal();
  const ref = fleet.refOf(lab, pr);

  /** Counts every point. Only the time that the sweep's timers ran counts as having passed. */
  const sweepsPerHour = async (): Promise<number> => {
    await fleet.untilQuiet(lab, SECOND);
    const since = Date.now();
    let fired: Timer[] = [];
    await until('the repository has been swept', async () => {
      fired = (await timersOf(client, repositoryWorkflowId(ref))).filter(({ firedAt = 0 }) => firedAt > since);
      return fired.length > sweeps;
    });
    const [from = NaN, to = NaN] = [fired[0]?.firedAt, fired.at(-1)?.firedAt];
    const hours = (sum(fired.slice(1).map(({ ms }) => ms)) * SCALE) / HOUR;
    return pointsOf(repo.requests().filter(({ at }) => at >= from && at < to)) / hours;
  };
  const polling = await sweepsPerHour();
  await fleet.sendWebhooks(lab, [repo]);
  const withWebhooks = await sweepsPerHour();

  // No setting scales the full read, so it is worked out from the timer that the workflow holds.
  const fullReadMs = (await timersOf(client, pullRequestWorkflowId(ref))).at(-1)?.ms ?? NaN;
  const fullReads = (pointsOf(repo.requests({ operation: 'Snapshot' }).slice(-1)) * HOUR) / fullReadMs;
  const perTick = await pointsPerTick(lab);
  const compare = (how: string, swept: number, name: string, tickMs: number): Omit<Figure, 'target'> => ({
    name: `API points for an idle PR-hour, ${how}, scaled time`,
    unit: 'points',
    value: swept / count + fullReads,
    baseline: { name, value: (perTick * HOUR) / tickMs },
  });
  return [
    figure(compare('with webhooks', withWebhooks, 'polling every 4 min', 4 * MINUTE), atMost(1.5)),
    figure(compare('without webhooks', polling, 'polling every 60 s', MINUTE), atMost(4)),
  ];
}
