// Decides the kind. A failure is transient only when a transient cause accounts for all of it.
import { configuredPatterns, OverBudget, type PatternSearch } from './configured.ts';
import { MAX_LINES_AFTER_SIGN, transientEnding } from './step-ending.ts';
import { isProofOfFault } from './errors.ts';
import { distinctFailures, transientCauseOf } from './failed-tests.ts';
import type { FailureRole, Line, SignedLine } from './line-types.ts';
import { normalise, withoutIds } from './normalise.ts';
import { weighOtherRuns } from './other-runs.ts';
import { runnerVerdict } from './runner-signs.ts';
import type { ErrorSite, FailedTest, LogStep } from './step.ts';
import { DISK_FULL, isSigned } from './output-signs.ts';
import type { DiagnosisSettings, Evidence, Ruling } from './types.ts';

export interface LogVerdict {
  ruling: Ruling;
  /** The line that shows it best. */
  proof?: Line;
  /** What tells this failure from others. */
  identity: string[];
}

export interface Case {
  step: LogStep;
  /** The lines of the check's annotations and summary. */
  notes: Line[];
  evidence: Evidence;
  settings: DiagnosisSettings;
}

const CMAKE_ERROR = /^CMake Error/;
const CANCELLED = /^The (?:operation|job|run) was cancell?ed/;

export function judge(facts: Case): LogVerdict {
  try {
    return judgeWith(configuredPatterns(facts.settings), facts);
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
    const { ruling, ...rest } = judgeWith(() => undefined, facts);
    const cause = `${ruling.cause} (the configured patterns were left out: they are too large for this log)`;
    return { ...rest, ruling: { ...ruling, cause } };
  }
}

function judgeWith(configured: PatternSearch, facts: Case): LogVerdict {
  const { step, evidence } = facts;
  const certain = stoppedByRunner(facts) ?? brokenCode(step, configured);
  if (certain) return certain;
  const verdict =
    failedTests(step, configured) ?? endedByTransientCause(step, configured) ?? cancelled(facts) ?? unexplained(step);
  return { ...verdict, ruling: weighOtherRuns(verdict.ruling, step, evidence) };
}

function stoppedByRunner({ step, notes, evidence }: Case): LogVerdict | undefined {
  const proof = runnerVerdict(step, notes);
  if (proof) return { ruling: proof.sign, proof, identity: [proof.sign.cause, normalise(step.title ?? '')] };
  const conclusion = evidence.conclusion?.toUpperCase();
  if (conclusion !== 'TIMED_OUT') return undefined;
  return { ruling: { kind: 'timeout', cause: 'The check ran out of time' }, identity: [conclusion] };
}

function brokenCode(step: LogStep, configured: PatternSearch): LogVerdict | undefined {
  // Compilers and linkers report a full disk as errors of their own.
  if (linesOf(step, 'sign').some(({ sign }) => sign === DISK_FULL)) return undefined;
  const diagnostics = linesOf(step, 'diagnostic');
  const isOutageInCMake = step.findings('diagnostic').some(headsOutage);
  const proof = diagnostics.find((line) => !(isOutageInCMake && CMAKE_ERROR.test(line.message)) && !configured([line]));
  if (!proof || step.failedTests().length > 0) return undefined;
  return real('The code does not pass a build or a check', proof, diagnostics);
}

/** CMake puts the place on one line, and what went wrong there on the next. */
function headsOutage({ line, after }: ErrorSite): boolean {
  return CMAKE_ERROR.test(line.message) && after.some((next) => (next.sign ?? next.hint)?.kind === 'infrastructure');
}

function failedTests(step: LogStep, configured: PatternSearch): LogVerdict | undefined {
  const tests = step.failedTests();
  const distinct = distinctFailures(step);
  const [first] = distinct;
  if (!first) return undefined;
  const identity = tests.map(
    ({ name, causes }) => `${withoutIds(name)} ${normalise(mainCause(causes)?.message ?? '')}`,
  );
  const closingSign = configured(step.tail.slice(-MAX_LINES_AFTER_SIGN));
  const explain = (test: FailedTest): SignedLine | undefined =>
    configured(test.causes) ??
    transientCauseOf(test, step) ??
    (test.causes.some(isProofOfFault) ? undefined : closingSign);

  const unexplainedTest = distinct.find((test) => !explain(test));
  const sign = explain(first);
  const diagnostic = step.findings('diagnostic').find(({ line }) => !configured([line]))?.line;
  if (sign && !unexplainedTest && !diagnostic && !step.overflowed) return { ruling: sign.sign, proof: sign, identity };
  const cause = distinct.length > 1 ? 'Tests failed' : 'A test failed';
  const proof = unexplainedTest?.verdict ?? diagnostic ?? first.verdict;
  return { ruling: { kind: 'actionable', cause }, proof, identity };
}

function endedByTransientCause(step: LogStep, configured: PatternSearch): LogVerdict | undefined {
  const proof = configured(step.tail.slice(-2 * MAX_LINES_AFTER_SIGN)) ?? transientEnding(step);
  if (!proof) return undefined;
  // The download that an outage happens to hit differs from run to run.
  const what = proof.sign.kind === 'infrastructure' ? proof.sign.cause : normalise(proof.message);
  return { ruling: proof.sign, proof, identity: [what, normalise(step.title ?? '')] };
}

function cancelled({ step, evidence }: Case): LogVerdict | undefined {
  const conclusion = evidence.conclusion?.toUpperCase();
  const proof = step.marked.find(({ message }) => CANCELLED.test(message));
  if (!proof && conclusion !== 'CANCELLED' && conclusion !== 'STALE') return undefined;
  if (step.tail.some(isProofOfFault)) return undefined;
  return { ruling: { kind: 'infrastructure', cause: 'The job was cancelled' }, proof, identity: ['cancelled'] };
}

function unexplained(step: LogStep): LogVerdict {
  const failures = step.tail.filter((line) => isProofOfFault(line) || line.role === 'error');
  const output = step.tail.filter(({ role }) => role !== 'aftermath').slice(-5);
  const proof = failures.findLast(isProofOfFault) ?? failures.at(-1) ?? output.at(-1) ?? step.tail.at(-1);
  if (!proof) return real('The check failed and left nothing to read', proof, []);
  const verdict = real('The check failed', proof, failures.length > 0 ? failures.slice(-5) : output);
  return { ...verdict, identity: [...verdict.identity, normalise(step.title ?? '')] };
}

function real(cause: string, proof: Line | undefined, causes: Line[]): LogVerdict {
  return { ruling: { kind: 'actionable', cause }, proof, identity: causes.map(({ message }) => normalise(message)) };
}

function mainCause(causes: Line[]): Line | undefined {
  return causes.find(isProofOfFault) ?? causes.find(isSigned) ?? causes[0];
}

function linesOf(step: LogStep, role: FailureRole): Line[] {
  return step.findings(role).map(({ line }) => line);
}
