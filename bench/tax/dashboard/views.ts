// What the page is sent. Nothing here comes from the environment, so no token can reach it.
import { repoName } from '../../../core/model/refs.ts';
import type { Run, RunRecord } from '../records.ts';
import { computeFigures, type Figures } from '../report/figures.ts';
import { REPORT_FILES } from '../report/files.ts';
import { describeSource } from '../report/source.ts';
import { groupBy } from '../../statistics.ts';
import { NONE, percent, problemsOf, settingsOf, tablesOf } from '../report/tables.ts';
import { type Field, RUN_FIELDS, type Settings, SIMULATOR_FIELDS } from '../settings.ts';
import type { ListedRun } from '../store.ts';
import type { Target } from '../target.ts';
import { PRESETS } from './presets.ts';

const MAX_TIMELINE_POINTS = 600;

export interface FormView {
  runFields: Record<string, Field>;
  simulatorFields: Record<string, Field>;
  presets: Record<string, Partial<Settings>>;
  /** The repository that was confirmed on the command line. */
  repository: string | null;
}

export interface ListView {
  runs: ListedRun[];
  /** The run that this dashboard started and can stop. */
  ownRunId: number | null;
}

export interface RunView {
  run: Run;
  source: string;
  headlines: [label: string, value: string][];
  figures: Figures;
  tables: ReturnType<typeof tablesOf>;
  settings: [flag: string, value: string][];
  problems: string[];
  durations: Record<string, number[]>;
  timeline: { seconds: number; remaining: number }[];
  files: string[];
}

export function formView(target: Target | undefined): FormView {
  const repository = target ? `${repoName(target)} on ${target.host}` : null;
  return { runFields: RUN_FIELDS, simulatorFields: SIMULATOR_FIELDS, presets: PRESETS, repository };
}

export function runView(record: RunRecord): RunView {
  const { run, cycles, steps, snapshots } = record;
  const figures = computeFigures(record);
  const completed = new Set(cycles.filter(({ outcome }) => outcome === 'completed').map(({ cycle }) => cycle));
  const counted = steps.filter(({ cycle, outcome }) => outcome === 'ok' && completed.has(cycle));
  const stride = Math.ceil(snapshots.length / MAX_TIMELINE_POINTS);
  return {
    run,
    source: describeSource(run),
    headlines: headlinesOf(figures),
    figures,
    tables: tablesOf(record, figures),
    settings: settingsOf(run),
    problems: problemsOf(record),
    durations: Object.fromEntries(
      groupBy(counted, ({ step }) => step).map(([step, rows]) => [step, rows.map((row) => row.durationMs)]),
    ),
    timeline: snapshots
      .filter(({ remaining }, index) => index % stride === 0 || remaining === 0)
      .map(({ takenAt, remaining }) => ({ seconds: (takenAt - run.startedAt) / 1000, remaining })),
    files: [...REPORT_FILES.keys()],
  };
}

function headlinesOf({ costs: { poll, webhook, all }, bend, levels }: Figures): RunView['headlines'] {
  return [
    ['Poll tax when polling', poll ? percent(poll.pollTax) : NONE],
    ['Poll tax with webhooks', webhook ? percent(webhook.pollTax) : NONE],
    ['GitHub tax', all ? percent(all.githubTax) : NONE],
    ['Latency bends', bend === null ? `not up to ${levels.at(-1)?.concurrency}` : bend ? `at ${bend} at once` : NONE],
  ];
}
