import type { Figure, Unit } from '../harness/figure.ts';

function digits(value: number, significant: number): string {
  return value.toLocaleString(
    'en',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: significant },
  );
}

export function amount(value: number, unit: Unit): string {
  return `${digits(value, 3)}${unit.startsWith('%') ? '' : ' '}${unit}`;
}

export function profiles(figures: Figure[]): string {
  return figures.flatMap(({ name, profile }) => (profile ? `- **${name}.** ${profile}` : [])).join('\n');
}

/** In Markdown, padded so that it also reads in a terminal. */
export function table(figures: Figure[]): string {
  const header = ['Measure', 'pr-shepherd', 'Baseline', 'Ratio', 'Target', 'Result'];
  const rows = figures.map(({ name, unit, value, baseline, target }) => [
    name,
    amount(value, unit),
    baseline ? `${amount(baseline.value, unit)}: ${baseline.name}` : '',
    baseline?.value ? `${digits(value / baseline.value, 2)}×` : '',
    target?.text ?? '',
    target ? (target.isMet ? 'met' : '**missed**') : '',
  ]);
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column]?.length ?? 0)));
  return [header, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
