// From a diff to what it weakens, and from that to holds and flags.
import { oneLine } from '../../basics/text.ts';
import type { GuardFinding } from '../../model/fix.ts';
import { wasAskedFor, type ReviewerRequest } from './asked.ts';
import { removedChecks } from './checkers/pipelines.ts';
import { narrowedRuns } from './checkers/test-runners.ts';
import { easedSettings } from './checkers/settings.ts';
import { addedSuppressions, droppedDemands } from './checkers/suppressions.ts';
import { isWhatFailed, type FailureExcerpt } from './checkers/tools.ts';
import { unexplainedSettings } from './checkers/unexplained.ts';
import { hasTestName, isForeign, isProse, isSnapshot, isTestCode } from './code/languages.ts';
import type { Parse } from './code/lines.ts';
import { readRevision } from './code/revision.ts';
import { addedLines, removedLines, type FileDiff } from './diff.ts';
import type { Conflict } from './conflict-markers.ts';
import { changedSnapshots, longerSkipLists, weakenedTests } from './tests/index.ts';
import type { Weakening } from './weakening.ts';

/** Why the change was made. */
export interface Occasion {
  failedChecks: FailureExcerpt[];
  requests: ReviewerRequest[];
}

export interface Findings {
  holds: GuardFinding[];
  flags: GuardFinding[];
}

const GUARDS: Record<Weakening['kind'], GuardFinding['guard']> = {
  skipped: 'tests-weakened',
  removed: 'tests-weakened',
  loosened: 'tests-weakened',
  expectation: 'expectation-changed',
  silenced: 'checker-silenced',
  'check-removed': 'check-removed',
  unread: 'too-large',
};
const MAX_FINDINGS = 10;
/** Reading more would stall the worker. A long line counts as several. */
const MAX_CHANGED_LINES = 5000;
const LINE_WIDTH = 160;
const LOCK_FILE = /(?:\.lock|-lock\.(?:json|yaml)|\.sum|\.min\.js)$/;

/** Whether the rules read its lines. */
export function isJudged({ binary, path, oldPath }: FileDiff): boolean {
  return (
    // A zero byte must not hide a test file.
    (!binary || hasTestName(oldPath)) &&
    [path, oldPath].some((one) => ![isProse, isForeign, isSnapshot].some((is) => is(one)) && !LOCK_FILE.test(one))
  );
}

/** Without `parse`, or in a language that it lacks, comments and strings are found by pattern. */
export function findWeakenings(files: FileDiff[], conflicts: Conflict[], parse?: Parse): Weakening[] {
  const { read, unread } = withinLimits(files.filter(isJudged));
  const revisions = read.map((file) => readRevision(file, parse));
  const named = [
    ...unread.map(({ path }): Weakening => {
      const verdict = isTestCode(path) ? 'hold' : 'flag';
      return { kind: 'unread', verdict, path, line: 1, names: [], what: 'too much is changed to read it as code' };
    }),
    ...weakenedTests(revisions, conflicts),
    ...removedChecks(revisions),
    ...revisions.flatMap(narrowedRuns),
    ...revisions.flatMap(easedSettings),
    ...addedSuppressions(revisions),
    ...revisions.flatMap(droppedDemands),
    ...changedSnapshots(files),
    ...longerSkipLists(files),
  ];
  const explained = new Set(named.map(({ path }) => path));
  return [...named, ...revisions.filter(({ file }) => !explained.has(file.path)).flatMap(unexplainedSettings)];
}

/** Small files first, so that a generated one cannot crowd out the rest. */
function withinLimits(files: FileDiff[]): { read: FileDiff[]; unread: FileDiff[] } {
  const sized = files.map((file) => {
    const lines = [...addedLines(file), ...removedLines(file)];
    return { file, size: lines.reduce((sum, line) => sum + Math.ceil((line.length + 1) / LINE_WIDTH), 0) };
  });
  let total = 0;
  const tooMuch = sized.toSorted((a, b) => a.size - b.size).filter(({ size }) => (total += size) > MAX_CHANGED_LINES);
  const unread = new Set(tooMuch.map(({ file }) => file));
  return { read: files.filter((file) => !unread.has(file)), unread: [...unread] };
}

export function weigh(found: Weakening[], { failedChecks, requests }: Occasion): Findings {
  const weighed = found.map((weakening): Weakening => {
    const { kind, checker, names, what } = weakening;
    const failed = kind === 'silenced' && checker && failedChecks.find((check) => isWhatFailed(checker, names, check));
    return failed
      ? { ...weakening, verdict: 'hold', what: `${what}, and "${oneLine(failed.name, 60)}" is what failed` }
      : weakening;
  });
  const judged = weighed.map((weakening): Weakening =>
    weakening.verdict === 'hold' && wasAskedFor(weakening, weighed, requests)
      ? { ...weakening, verdict: 'flag', what: `${weakening.what}, as a reviewer asked` }
      : weakening,
  );
  const findings = (verdict: Weakening['verdict']): GuardFinding[] => {
    const all = judged
      .filter((weakening) => weakening.verdict === verdict)
      .map(({ kind, path, what }) => ({ guard: GUARDS[kind], path, detail: `${oneLine(path)}: ${oneLine(what)}` }));
    return [...new Map(all.map((finding) => [finding.detail, finding])).values()].slice(0, MAX_FINDINGS);
  };
  return { holds: findings('hold'), flags: findings('flag') };
}
