import { plain } from '../../../core/basics/text.ts';
import type { RunRecord } from '../records.ts';
import { computeFigures } from './figures.ts';
import { describeSource } from './source.ts';
import { problemsOf, settingsOf, type Table, tablesOf } from './tables.ts';

export function textReport(record: RunRecord): string {
  const { run } = record;
  const figures = computeFigures(record);
  const planned = run.settings.sequentialCycles + run.settings.parallelCycles;
  const problems = problemsOf(record);
  const sections = [
    [
      `GitHub tax: run ${run.id}, ${new Date(run.startedAt).toISOString()}`,
      describeSource(run),
      `Status: ${run.status}, with ${figures.costs.all?.cycles ?? 0} of ${planned} cycles completed.`,
    ],
    ...(problems.length > 0 ? [['PROBLEMS', ...problems]] : []),
    ...(figures.costs.all ? Object.values(tablesOf(record, figures)).map(layOut) : []),
    ['SETTINGS', ...settingsOf(run).map((setting) => setting.join(' '))],
  ];
  return plain(`${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`);
}

function layOut({ title, head, rows, notes }: Table): string[] {
  const all = [head, ...rows];
  const widths = head.map((_, column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]): string =>
    row.map((cell, column) => cell[column === 0 ? 'padEnd' : 'padStart'](widths[column] ?? 0)).join('   ');
  return [title.toUpperCase(), ...all.map(line), '', ...notes];
}
