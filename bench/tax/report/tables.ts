// The report's wording, which the text file and the dashboard share.
import { count } from '../../../core/basics/text.ts';
import type { Run, RunRecord } from '../records.ts';
import { flagOf, formatSetting, SIMULATOR_FIELDS } from '../settings.ts';
import { BEND_FACTOR, type Cost, type Figures } from './figures.ts';
import type { Spread } from '../../statistics.ts';

export interface Table {
  title: string;
  head: string[];
  rows: string[][];
  notes: string[];
}

export const NONE = '-';
const PERCENTILES = ['Count', 'p50', 'p90', 'p99'];
const MODE_NAMES = { poll: 'Polling', webhook: 'Webhooks', all: 'All' };

const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
const ms = (value: number): string => `${whole(value)} ms`;
export const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
const percentiles = (spread: Spread): string[] => [whole(spread.count), ms(spread.p50), ms(spread.p90), ms(spread.p99)];

const COST_ROWS: [label: string, show: (cost: Cost) => string][] = [
  ['Completed cycles', (cost) => whole(cost.cycles)],
  ['Poll tax', (cost) => percent(cost.pollTax)],
  ['GitHub tax', (cost) => percent(cost.githubTax)],
  ['Mean cycle', (cost) => ms(cost.totalMs)],
  ['Agent work (simulated)', (cost) => ms(cost.computeMs)],
  ['In API calls', (cost) => ms(cost.apiMs)],
  ['Waiting', (cost) => ms(cost.idleMs)],
  ['Backing off', (cost) => ms(cost.backoffMs)],
  ['Requests a cycle', (cost) => cost.requests.toFixed(1)],
  ['Projected requests an hour', (cost) => whole(cost.requestsPerHour)],
  ['Secondary-limit points a minute', (cost) => whole(cost.pointsPerMinute)],
  ['Writes a minute', (cost) => whole(cost.writesPerMinute)],
];

export function tablesOf(
  record: RunRecord,
  figures: Figures,
): Record<'cost' | 'steps' | 'visibility' | 'levels', Table> {
  const modes = (['poll', 'webhook', 'all'] as const).map((mode) => ({ mode, cost: figures.costs[mode] }));
  return {
    cost: {
      title: 'Cost of a cycle',
      head: ['', ...modes.map(({ mode }) => MODE_NAMES[mode])],
      rows: COST_ROWS.map(([label, show]) => [label, ...modes.map(({ cost }) => (cost ? show(cost) : NONE))]),
      notes: [
        'Poll tax is the share of a cycle spent polling. GitHub tax is the share of non-compute time spent in API calls.',
        'Rates are for one agent that runs cycles back to back.',
        ...describeSaving(figures),
      ],
    },
    steps: {
      title: 'Step latency',
      head: ['Step', 'Kind', ...PERCENTILES],
      rows: figures.steps.map((row) => [row.step, row.kind, ...percentiles(row)]),
      notes: ['Only attempts that succeeded are counted. With fewer than 100 of them, p99 is the slowest.'],
    },
    visibility: {
      title: 'Delay until a change is visible',
      head: ['Change', 'Seen by', ...PERCENTILES],
      rows: figures.visibility.map((row) => [row.change, row.waitMode, ...percentiles(row)]),
      notes: ['From the answer to the write until a read shows its result. No webhook tells of mergeability.'],
    },
    levels: {
      title: 'Concurrency',
      head: ['At once', 'Cycles', 'Write p50', 'Write p90', 'Mean cycle', 'Requests/h', 'Points/min'],
      rows: figures.levels.map(({ concurrency, cost, writes }) => [
        whole(concurrency),
        whole(cost.cycles),
        ...[writes.p50, writes.p90, cost.totalMs].map(ms),
        ...[cost.requestsPerHour, cost.pointsPerMinute].map((rate) => whole(rate * concurrency)),
      ]),
      notes: [describeBend(figures), ...describeLimits(record, figures)],
    },
  };
}

/** The settings as flags. Those of the built-in simulator are shown only where they had an effect. */
export function settingsOf({ settings, host }: Run): [flag: string, value: string][] {
  return Object.entries(settings)
    .filter(([key]) => host === null || !(key in SIMULATOR_FIELDS))
    .map(([key, value]) => [flagOf(key), formatSetting(key, value)]);
}

export function problemsOf({ run, cycles }: RunRecord): string[] {
  return [
    ...cycles.flatMap(({ cycle, error }) => (error ? `Cycle ${cycle} failed at ${error}` : [])),
    ...(run.error ? [run.error] : []),
  ];
}

function describeSaving({ costs: { poll, webhook } }: Figures): string[] {
  if (!poll || !webhook) return [];
  const time = poll.totalMs - poll.backoffMs - (webhook.totalMs - webhook.backoffMs);
  const requests = poll.requests - webhook.requests;
  const changes = `${ms(Math.abs(time))} ${time < 0 ? 'more' : 'less'} and ${Math.abs(requests).toFixed(1)} ${requests < 0 ? 'more' : 'fewer'} requests`;
  return [`With webhooks a cycle took ${changes} than with polling, backing off aside.`];
}

function describeBend({ bend, levels }: Figures): string {
  if (bend === undefined) return 'Finding where latency bends takes both a sequential baseline and a ramp.';
  if (bend === null) return `Latency does not bend up to a concurrency of ${levels.at(-1)?.concurrency}.`;
  return `Latency bends at a concurrency of ${bend}: from there the median write takes at least ${BEND_FACTOR} times the baseline's.`;
}

function describeLimits(
  { snapshots }: RunRecord,
  { costs, peakPointsPerMinute, rateLimited, failedAttempts }: Figures,
): string[] {
  const quota = snapshots.at(-1)?.quota;
  return [
    ...(quota && costs.all
      ? [`The quota of ${whole(quota)} requests covers ${whole(Math.floor(quota / costs.all.requests))} cycles.`]
      : []),
    `The busiest minute cost ${whole(peakPointsPerMinute)} secondary-limit points.`,
    `${count(rateLimited, 'attempt')} met a rate limit, and ${failedAttempts} failed otherwise.`,
  ];
}
