// What a measure reports, and how it is judged.

export type Unit =
  'ms' | 'points' | 'calls' | 'a second' | 'MB' | '% of a core' | 'events' | 'PRs' | 'Actions' | 'runs' | 'pushes';

interface Target {
  text: string;
  holds(value: number, baseline: number): boolean;
}

interface Measured {
  name: string;
  unit: Unit;
  value: number;
  baseline?: { name: string; value: number };
  /** Where the time or the calls went. */
  profile?: string;
}

export interface Figure extends Measured {
  /** Null for a figure that is only for information. */
  target: { text: string; isMet: boolean } | null;
}

export function figure(measured: Measured, target?: Target): Figure {
  const isMet = target?.holds(measured.value, measured.baseline?.value ?? NaN) ?? false;
  return { ...measured, target: target ? { text: target.text, isMet } : null };
}

export const atMost = (limit: number): Target => ({
  text: `≤ ${limit.toLocaleString('en')}`,
  holds: (value) => value <= limit,
});

export const atMostTimes = (ratio: number): Target => ({
  text: `≤ ${ratio}×`,
  holds: (value, baseline) => value <= ratio * baseline,
});

export const atLeastTimes = (ratio: number): Target => ({
  text: `≥ ${ratio}×`,
  holds: (value, baseline) => value >= ratio * baseline,
});
