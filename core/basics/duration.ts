// @replayed: runs inside workflows, so a change must keep old histories replaying.
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: [RegExp, number][] = [
  [/^ms$/, 1],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
];

/** Milliseconds in `250ms`, `30s`, `4m`, `8h` or `2d`, or null. A number without a unit needs `bareUnitMs`, unless it is 0. */
export function parseDuration(text: string, bareUnitMs?: number): number | null {
  const [, amount, unit] = /^(\d{1,9}(?:\.\d+)?|\.\d+) ?([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (amount === undefined) return null;
  const unitMs = unit ? UNITS.find(([names]) => names.test(unit))?.[1] : Number(amount) === 0 ? 1 : bareUnitMs;
  return unitMs === undefined ? null : Math.round(Number(amount) * unitMs);
}

/** For people: the largest unit that fits, to one decimal place. */
export function formatDuration(ms: number): string {
  const [unit, size] =
    ms >= HOUR ? ['h', HOUR] : ms >= MINUTE ? ['m', MINUTE] : ms >= SECOND ? ['s', SECOND] : ['ms', 1];
  return `${Number((ms / size).toFixed(1))}${unit}`;
}

/** For a flag or a file: `parseDuration` reads it back as the same number. */
export function exactDuration(ms: number): string {
  const sizes = { h: HOUR, m: MINUTE, s: SECOND };
  const [unit, size] = Object.entries(sizes).find(([, size]) => ms >= size && ms % size === 0) ?? ['ms', 1];
  return `${ms / size}${unit}`;
}
