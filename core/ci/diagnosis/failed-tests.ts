// Which failed tests there are, and whether each has a transient cause.
import { wraps } from './chains.ts';
import { isFailedCleanUp, isProofOfFault } from './errors.ts';
import type { Line, SignedLine } from './line-types.ts';
import type { FailedTest, LogStep } from './step.ts';
import { isSigned } from './output-signs.ts';

/** Leaves out the failures that only repeat another, or follow from it. */
export function distinctFailures(step: LogStep): FailedTest[] {
  const tests = step.failedTests();
  const distinct = tests.filter((test) => !tests.some((other) => isEchoOf(test, other)));
  return distinct.filter(
    ({ verdict, causes }, index) =>
      index === 0 || !causes[0] || !causes.every((line) => isCleanUp(line, verdict, step)),
  );
}

/** Go fails a test along with its subtest, and Mocha lists a failure twice under one number. */
function isEchoOf(test: FailedTest, other: FailedTest): boolean {
  if (test.causes.length > 0 || other.causes.length === 0) return false;
  const ordinal = /^\d+\) /.exec(test.verdict.message)?.[0];
  return ordinal ? other.verdict.message.startsWith(ordinal) : other.name.startsWith(`${test.name}/`);
}

export function transientCauseOf(test: FailedTest, step: LogStep): SignedLine | undefined {
  const { hint, peers, verdict, causes } = test;
  const isFar = peers.has('remote') && !peers.has('own');
  const cause = causes.find(isSigned) ?? (isFar && hint?.hint ? { ...hint, sign: hint.hint } : undefined);
  if (!cause) return undefined;
  const follows = (fault: Line): boolean =>
    wraps(fault, cause, causes) || (fault.number > cause.number && isCleanUp(fault, verdict, step));
  return causes.filter(isProofOfFault).every(follows) ? cause : undefined;
}

function isCleanUp(error: Line, verdict: Line, step: LogStep): boolean {
  const site = [...step.findings('defect'), ...step.findings('error')].find(
    ({ line }) => line.message === error.message,
  );
  return isFailedCleanUp(error, [verdict, ...(site?.before ?? []), ...(site?.after ?? [])]);
}
