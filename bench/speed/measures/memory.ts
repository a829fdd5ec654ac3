// The service's memory and idle CPU as it watches more and more. It polls, which is the costlier way to be idle.
import { setTimeout as pause } from 'node:timers/promises';
import { DEFAULT_SETTINGS } from '../../../config/defaults.ts';
import { SECOND } from '../../../core/basics/duration.ts';
import { atMost, atMostTimes, figure, type Figure } from '../harness/figure.ts';
import { openDrafts, untilQuiet, watchByPolling } from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';

/** One interval alone may hold a garbage collection, or the sweeps of every repository's workflow at once. */
const SWEEPS = 8;
const LIMITS_MB: Record<number, number> = { 1000: 600, 5000: 1000 };

export async function memory(
  lab: Lab,
  { counts = [100, 1000, 5000], sweepMs = DEFAULT_SETTINGS.watch.pollIntervalMs } = {},
): Promise<Figure[]> {
  const { url } = await lab.service();
  let peakMb = 0;
  async function readCpuSeconds(): Promise<number> {
    const metrics = await (await fetch(`${url}/metrics`)).text();
    const read = (name: string): number => Number(new RegExp(`^\\w*${name} (.+)$`, 'm').exec(metrics)?.[1]);
    peakMb = Math.max(peakMb, read('process_resident_memory_bytes') / 1e6);
    return read('process_cpu_seconds_total');
  }

  const figures: Figure[] = [];
  let last = { count: 0, cpu: 0 };
  for (const count of counts) {
    const more = openDrafts(lab, `memory-${count}`, count - last.count, { watch: { pollInterval: `${sweepMs}ms` } });
    const settled = watchByPolling(lab, more).then(() => untilQuiet(lab, SECOND));
    while (await Promise.race([settled, pause(SECOND, true)])) await readCpuSeconds();

    // Asking for the metrics costs CPU, so it is not done meanwhile.
    const before = await readCpuSeconds();
    await pause(SWEEPS * sweepMs);
    const cpu = (100 * ((await readCpuSeconds()) - before) * SECOND) / (SWEEPS * sweepMs);

    const at = `at ${count.toLocaleString('en')} PRs`;
    const limit = LIMITS_MB[count];
    figures.push(figure({ name: `Peak memory ${at}`, unit: 'MB', value: peakMb }, limit ? atMost(limit) : undefined));
    const idle = { name: `Idle CPU ${at}`, unit: '% of a core', value: cpu } as const;
    const baseline = { name: `linear from ${last.count.toLocaleString('en')}`, value: (last.cpu * count) / last.count };
    figures.push(last.count > 0 ? figure({ ...idle, baseline }, atMostTimes(1)) : figure(idle));
    last = { count, cpu };
  }
  return figures;
}
