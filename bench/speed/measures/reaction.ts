// From the last check's webhook to the mutation that marks the draft ready.
import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE } from '../../../core/basics/duration.ts';
import type { SimulatedPullRequest } from '../../../simulator/index.ts';
import { pollForReactions } from '../baselines/polling.ts';
import { percentile } from '../../statistics.ts';
import { atMostTimes, figure, type Figure } from '../harness/figure.ts';
import * as fleet from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';
import { until } from '../harness/waiting.ts';

/** So that what follows one sample does not run during the next, which is the other side's. */
const QUIET_MS = 100;

export async function reaction(lab: Lab, { samples = 200, polls = 11 } = {}): Promise<Figure[]> {
  const [ours, floors] = [fleet.openDrafts(lab, 'reaction', samples), fleet.openDrafts(lab, 'reaction-floor', samples)];
  await fleet.watchWithWebhooks(lab, ours);
  await fleet.watchWithFloor(lab, floors);
  const readyAt = fleet.followReadiness(lab);

  async function sample(pr: SimulatedPullRequest): Promise<number> {
    const earlier = lab.github.deliveries().length;
    fleet.passLastCheck(pr);
    await until(`${pr.ref} is marked ready`, () => readyAt.has(pr.ref));
    await lab.github.delivered();
    await pause(QUIET_MS);
    const deliveries = lab.github.deliveries().slice(earlier);
    return (readyAt.get(pr.ref) ?? NaN) - Math.min(...deliveries.map(({ at }) => at));
  }

  // In turns, so that whatever else the machine does falls on both alike.
  const times = { ours: [] as number[], floor: [] as number[] };
  for (const [index, pr] of ours.prs.entries()) {
    times.ours.push(await sample(pr));
    times.floor.push(await sample(floors.prs[index] as SimulatedPullRequest));
  }
  const polled = await pollForReactions(lab, polls);

  const compare = (percent: number, name: string, baseline: number[]): Omit<Figure, 'target'> => ({
    name: `Reaction, p${percent}`,
    unit: 'ms',
    value: percentile(times.ours, percent),
    baseline: { name, value: percentile(baseline, percent) },
  });
  return [
    figure(compare(50, 'the floor', times.floor), atMostTimes(1.5)),
    figure(compare(99, 'the floor', times.floor), atMostTimes(3)),
    figure(compare(50, 'polling every 60 s, scaled time', polled(MINUTE)), atMostTimes(0.01)),
    figure(compare(50, 'polling every 4 min, scaled time', polled(4 * MINUTE))),
  ];
}
