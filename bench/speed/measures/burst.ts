// Many watched drafts go green at once.
import { MINUTE, SECOND } from '../../../core/basics/duration.ts';
import { preciseNow } from '../../../simulator/model/records.ts';
import { atLeastTimes, atMost, figure, type Figure } from '../harness/figure.ts';
import * as fleet from '../harness/fleet.ts';
import type { Lab, Listener } from '../harness/lab.ts';
import { cpuSecondsOf } from '../harness/processes.ts';
import { within } from '../harness/waiting.ts';

const PATIENCE_MS = 3 * MINUTE;

interface BurstFigures {
  perSecond: number;
  missed: number;
  profile: string;
}

export async function burst(lab: Lab, { count = 1000 } = {}): Promise<Figure[]> {
  const readyAt = fleet.followReadiness(lab);
  const server = await lab.temporal();

  async function run(name: string, watch: typeof fleet.watchWithFloor, service: Listener): Promise<BurstFigures> {
    const drafts = fleet.openDrafts(lab, name, count);
    await watch(lab, drafts);
    const meters = {
      requests: () => lab.github.requests().length,
      webhooks: () => lab.github.deliveries().length,
      'CPU seconds in the service': () => cpuSecondsOf(service.pid),
      'in Temporal': () => cpuSecondsOf(server.pid),
      'in the simulator': () => cpuSecondsOf(process.pid),
    };
    const before = Object.entries(meters).map(([what, read]) => ({ what, read, from: read() }));
    const startedAt = preciseNow();
    drafts.prs.forEach(fleet.passLastCheck);
    await within(PATIENCE_MS, () => drafts.prs.every(({ ref }) => readyAt.has(ref)));
    const times = drafts.prs.flatMap(({ ref }) => readyAt.get(ref) ?? []);
    return {
      perSecond: (times.length * SECOND) / (Math.max(...times) - startedAt),
      missed: count - times.length,
      profile: before.map(({ what, read, from }) => `${Math.round(read() - from)} ${what}`).join(', '),
    };
  }

  // The floor's workflows end with their write, so nothing of them runs during ours.
  const floor = await run('burst-floor', fleet.watchWithFloor, await lab.floor());
  if (floor.missed > 0) throw new Error(`The floor missed ${floor.missed} pull requests.`);
  const ours = await run('burst', fleet.watchWithWebhooks, await lab.service());
  const name = `Burst of ${count.toLocaleString('en')} PRs`;
  const baseline = { name: 'the floor', value: floor.perSecond };
  const profile = `pr-shepherd: ${ours.profile}. The floor: ${floor.profile}.`;
  return [
    figure(
      { name: `${name}: marked ready`, unit: 'a second', value: ours.perSecond, baseline, profile },
      atLeastTimes(0.6),
    ),
    figure({ name: `${name}: missed`, unit: 'PRs', value: ours.missed }, atMost(0)),
  ];
}
