// Every figure, as arithmetic on stored rows. docs/develop/benchmarks.md defines them.
import { HOUR, MINUTE } from '../../../core/basics/duration.ts';
import type { CycleSummary, RunRecord, StepKind, StepResult, WaitMode } from '../records.ts';
import { groupBy, peakWithin, type Spread, spreadOf, sum } from '../../statistics.ts';

const POINTS_PER_WRITE = 5;
export const BEND_FACTOR = 1.5;

/** What a cycle costs on average. The rates are those of one agent that runs such cycles back to back. */
export interface Cost {
  cycles: number;
  totalMs: number;
  computeMs: number;
  apiMs: number;
  backoffMs: number;
  /** Between polls, or until a webhook comes. */
  idleMs: number;
  pollTax: number;
  githubTax: number;
  requests: number;
  requestsPerHour: number;
  pointsPerMinute: number;
  writesPerMinute: number;
}

interface Level {
  concurrency: number;
  cost: Cost;
  /** Every cycle makes the same writes however it waits, so they compare across levels. */
  writes: Spread;
}

export interface Figures {
  costs: Partial<Record<WaitMode | 'all', Cost>>;
  steps: ({ step: string; kind: StepKind } & Spread)[];
  visibility: ({ change: string; waitMode: WaitMode } & Spread)[];
  levels: Level[];
  /** Null when latency stays flat, and undefined when there is no baseline or no ramp to compare. */
  bend: number | null | undefined;
  peakPointsPerMinute: number;
  rateLimited: number;
  failedAttempts: number;
}

export function computeFigures({ cycles, steps: attempts }: RunRecord): Figures {
  const completed = cycles.filter(({ outcome }) => outcome === 'completed');
  const byNumber = new Map(completed.map((summary) => [summary.cycle, summary]));
  const steps = attempts.filter(({ cycle, outcome }) => outcome === 'ok' && byNumber.has(cycle));
  const levels = levelsOf(completed, steps);
  const waitsOf = (waitMode: WaitMode): StepResult[] =>
    steps.filter(({ cycle }) => byNumber.get(cycle)?.waitMode === waitMode);
  return {
    costs: Object.fromEntries(
      [...groupBy(completed, ({ waitMode }) => waitMode), ...groupBy(completed, () => 'all')].map(([key, group]) => [
        key,
        costOf(group),
      ]),
    ),
    steps: latenciesOf(steps),
    visibility: [...visibilityOf(waitsOf('poll'), 'poll'), ...visibilityOf(waitsOf('webhook'), 'webhook')],
    levels,
    bend: bendOf(levels),
    peakPointsPerMinute: peakWithin(
      MINUTE,
      attempts.map((row) => ({ at: row.startedAt + row.durationMs, amount: pointsOf(row) })),
    ),
    rateLimited: attempts.filter(({ outcome }) => outcome === 'rate_limited').length,
    failedAttempts: attempts.filter(({ outcome }) => outcome === 'failed').length,
  };
}

function pointsOf({ reads, writes }: { reads: number; writes: number }): number {
  return reads + POINTS_PER_WRITE * writes;
}

function costOf(cycles: CycleSummary[]): Cost {
  const mean = (key: keyof CycleSummary & (`${string}Ms` | 'reads' | 'writes')): number =>
    sum(cycles.map((cycle) => cycle[key])) / cycles.length;
  const [totalMs, computeMs, apiMs, backoffMs] = [mean('totalMs'), mean('computeMs'), mean('apiMs'), mean('backoffMs')];
  const [reads, writes] = [mean('reads'), mean('writes')];
  // The rates say what an agent would ask of GitHub, so the time for which GitHub held it back is left out.
  const activeMs = totalMs - backoffMs;
  return {
    cycles: cycles.length,
    totalMs,
    computeMs,
    apiMs,
    backoffMs,
    idleMs: activeMs - computeMs - apiMs,
    pollTax: mean('pollMs') / totalMs,
    githubTax: apiMs / (totalMs - computeMs),
    requests: reads + writes,
    requestsPerHour: ((reads + writes) * HOUR) / activeMs,
    pointsPerMinute: (pointsOf({ reads, writes }) * MINUTE) / activeMs,
    writesPerMinute: (writes * MINUTE) / activeMs,
  };
}

/** In the cycle's order, with a step that only some cycles take placed after the one that it follows. */
function latenciesOf(steps: StepResult[]): Figures['steps'] {
  const order: string[] = [];
  steps.forEach(({ step }, index) => {
    if (!order.includes(step)) order.splice(order.indexOf(steps[index - 1]?.step ?? '') + 1, 0, step);
  });
  return order.flatMap((step) => {
    const rows = steps.filter((row) => row.step === step);
    const spread = spreadOf(rows.map(({ durationMs }) => durationMs));
    return rows[0] && spread ? [{ step, kind: rows[0].kind, ...spread }] : [];
  });
}

function visibilityOf(steps: StepResult[], waitMode: WaitMode): Figures['visibility'] {
  // A wait's steps are named HOW_CHANGE, as in `poll_workflow`.
  return groupBy(steps, ({ step }) => step.split('_')[1] ?? step).flatMap(([change, rows]) => {
    const spread = spreadOf(rows.flatMap(({ visibleAfterMs }) => visibleAfterMs ?? []));
    return spread ? [{ change, waitMode, ...spread }] : [];
  });
}

function levelsOf(cycles: CycleSummary[], steps: StepResult[]): Level[] {
  return groupBy(cycles, ({ concurrency }) => concurrency).flatMap(([concurrency, group]) => {
    const numbers = new Set(group.map(({ cycle }) => cycle));
    const writes = spreadOf(
      steps.filter(({ cycle, kind }) => kind === 'write' && numbers.has(cycle)).map(({ apiMs }) => apiMs),
    );
    return writes ? [{ concurrency, cost: costOf(group), writes }] : [];
  });
}

/** The first level from which the median write stays slow. One slow level among quick ones is noise. */
function bendOf([baseline, ...ramp]: Level[]): Figures['bend'] {
  if (baseline?.concurrency !== 1 || ramp.length === 0) return undefined;
  const lastQuick = ramp.findLastIndex(({ writes }) => writes.p50 < BEND_FACTOR * baseline.writes.p50);
  return ramp[lastQuick + 1]?.concurrency ?? null;
}
