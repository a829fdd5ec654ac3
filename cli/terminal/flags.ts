// Argument parsers for commander. A value that they cannot read is an error with a suggestion, never a default.
import { InvalidArgumentError } from 'commander';
import { parseDuration } from '../../core/basics/duration.ts';

/** Gives milliseconds. A number without a unit counts in `bareUnitMs`, and is refused where that is not given. */
export function durationFlag(bareUnitMs?: number): (text: string) => number {
  return (text) => {
    const ms = parseDuration(text, bareUnitMs);
    if (ms !== null) return ms;
    throw refusal('Give a duration such as 30s, 10m or 2h.', guessDuration(text));
  };
}

export function wholeNumberFlag(min: number, max: number): (text: string) => number {
  const fits = (value: number): boolean => value >= min && value <= max;
  return (text) => {
    if (/^\d+$/.test(text.trim()) && fits(Number(text))) return Number(text);
    const digits = /^\+?(\d+)(?:\.0+| ?s[a-z]*)?$/i.exec(text.trim().replace(/[,_](?=\d{3}(?!\d))/g, ''))?.[1];
    throw refusal(`Give a whole number from ${min} to ${max}.`, digits && fits(Number(digits)) ? digits : null);
  };
}

function refusal(rule: string, guess: string | null): InvalidArgumentError {
  return new InvalidArgumentError(guess === null ? rule : `${rule} Did you mean ${guess}?`);
}

/** Reads `1hr`, `10 mns`, `1,5h` and `1h30m` by the first letter of each unit. */
function guessDuration(text: string): string | null {
  const typed = text
    .toLowerCase()
    .replace(/\s+/g, '')
    .replace(/,(?=\d{1,2}[a-z])/, '.');
  if (/^\d+(\.\d+)?$/.test(typed)) return `${typed}s or ${typed}m`;
  if (!/^(\d+(\.\d+)?(?!mo)[smhd][a-z]*)+\.?$/.test(typed)) return null;
  const parts = [...typed.matchAll(/([\d.]+)(ms|mil|[smhd])/g)].map(([, amount, letters]) => {
    const unit = letters === 'mil' ? 'ms' : letters;
    return { ms: parseDuration(`${amount}${unit}`), unit, unitMs: parseDuration(`1${unit}`) };
  });
  const last = parts.at(-1);
  if (!last?.unitMs || parts.some(({ ms }) => ms === null)) return null;
  return `${parts.reduce((sum, { ms }) => sum + (ms ?? 0), 0) / last.unitMs}${last.unit}`;
}
