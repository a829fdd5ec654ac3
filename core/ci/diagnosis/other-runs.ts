// What one log cannot show: how the same job fared in the other legs of its matrix, and in earlier attempts.
import { isAbsence, isProofOfFault, isRefusal, TRANSFER_FAILED } from './errors.ts';
import type { LogStep } from './step.ts';
import type { Evidence, Ruling } from './types.ts';

/** Two legs can be slow on the same day. */
const MIN_OTHER_LEGS = 2;

export function weighOtherRuns(ruling: Ruling, step: LogStep, { otherLegs, passedBefore }: Evidence): Ruling {
  const { passed = 0, failed = 0, undecided = 0 } = otherLegs ?? {};
  if (ruling.kind === 'actionable') {
    if (passedBefore) return { kind: 'flaky', cause: 'The job passed on this commit in an earlier attempt' };
    // A test that fails in one leg alone may well be a bug on that platform. A download seldom is.
    if (passed > 0 && failed === 0 && isUnexplainedTransfer(step)) {
      return { kind: 'infrastructure', cause: 'A transfer failed in this leg alone' };
    }
    return ruling;
  }
  const failsEverywhere = failed >= MIN_OTHER_LEGS && passed + undecided === 0 && !passedBefore;
  if (failsEverywhere && ruling.kind !== 'infrastructure' && step.failedTests().length > 0) {
    return { kind: 'actionable', cause: 'A test waited in vain, and every leg of the matrix failed' };
  }
  return ruling;
}

function isUnexplainedTransfer(step: LogStep): boolean {
  if (step.purpose === 'work' || step.failedTests().length > 0) return false;
  if (step.tail.some((line) => isProofOfFault(line) || isRefusal(line) || isAbsence(line))) return false;
  return step.tail.some(({ message }) => TRANSFER_FAILED.test(message));
}
