// The patterns of `checks.timeoutPatterns` and `checks.infraPatterns`, within a budget.
import { compilePattern } from '../../basics/patterns.ts';
import type { Line, Sign, SignedLine } from './line-types.ts';
import type { DiagnosisSettings } from './types.ts';

export type PatternSearch = (lines: Line[]) => SignedLine | undefined;

/** In steps of RE2 at its worst. Judging is synchronous, so this bounds how long a config can hold a worker up. */
const PATTERN_BUDGET = 100_000_000;

export class OverBudget extends Error {}

export function configuredPatterns({ timeoutPatterns, infraPatterns }: DiagnosisSettings): PatternSearch {
  const compile = (sources: string[], sign: Sign) =>
    sources.map((source) => ({ matches: compilePattern(source), sign }));
  const rules = [
    ...compile(timeoutPatterns, { kind: 'timeout', cause: 'A line matches checks.timeoutPatterns' }),
    ...compile(infraPatterns, { kind: 'infrastructure', cause: 'A line matches checks.infraPatterns' }),
  ];
  let steps = 0;
  return (lines) => {
    for (const { matches, sign } of rules) {
      const line = lines.find(({ message }) => {
        steps += matches.size * message.length;
        if (steps > PATTERN_BUDGET) throw new OverBudget();
        return matches(message);
      });
      if (line) return { ...line, sign };
    }
    return undefined;
  };
}
