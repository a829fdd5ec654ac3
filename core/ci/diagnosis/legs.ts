import type { CheckRow } from '../../model/snapshot.ts';
import type { Legs } from './types.ts';

/** GitHub names a leg `test (ubuntu, 20)`, and a job that a leg calls `test (ubuntu, 20) / unit`. */
function jobOf({ name }: CheckRow): string {
  const [open, close] = [name.indexOf(' ('), name.lastIndexOf(')')];
  return open < 0 || close < open ? name : `${name.slice(0, open)}()${name.slice(close + 1)}`;
}

/** A matrix that gives its legs names of its own is not recognised. */
export function otherLegsOf(check: CheckRow, rows: readonly CheckRow[]): Legs {
  const others = rows.filter(
    (row) => check.run && row.run?.id === check.run.id && row.name !== check.name && jobOf(row) === jobOf(check),
  );
  const count = (conclusion: string): number => others.filter((row) => row.conclusion === conclusion).length;
  const [passed, failed] = [count('SUCCESS'), count('FAILURE')];
  return { passed, failed, undecided: others.length - passed - failed - count('SKIPPED') };
}
