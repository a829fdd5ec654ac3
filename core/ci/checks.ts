// What CI says about the head. GitHub's own rollup state is not used: it counts superseded runs and omits missing ones.
import { fingerprint } from '../basics/fingerprint.ts';
import { nameGlobs } from '../basics/patterns.ts';
import type { Settings } from '../model/settings.ts';
import type { CheckRow, Snapshot } from '../model/snapshot.ts';
import { sourceFinder } from './actions/jobs.ts';
import { currentRows, hiddenRuns } from './current.ts';
import { passedOverDraft } from './drafts.ts';
import { excuser, type Excuse } from './excuses.ts';
import { findOutstanding, isRequiredRun, meetsRequirement, type Expectation, type Outstanding } from './expected.ts';
import { awaitsPerson, isUnsignedAgreement } from './people.ts';
import { brokenFileRuns, hasFailed, isHarmless, isUnfinished } from './rows.ts';

export interface Check extends CheckRow {
  /** The same across reruns and pushes. */
  subject: string;
  /** It stands for a whole workflow run whose state none of its jobs shows. */
  isWholeRun: boolean;
  /** GitHub refuses a rerun until every job of the run has ended. */
  runFinished: boolean;
  /** It ran on the merge queue's commit, and not on the head. */
  isFromQueue?: true;
}

export interface FilteredCheck extends Check {
  why: 'ignored' | 'event' | 'draft' | 'early-coverage' | Excuse;
}

export interface Checks extends Outstanding {
  passed: Check[];
  skipped: Check[];
  running: Check[];
  failing: Check[];
  /** For a person. They hold back a merge, but not review. */
  waiting: Check[];
  /** Reported, but not counted. */
  filtered: FilteredCheck[];
  /** Expected, until a person said to go on without. */
  waived: Expectation[];
  /** Nothing that counts was reported, although the repository is taken to have CI. */
  unreported: boolean;
}

/** What no snapshot shows. */
interface Remembered {
  /** The subjects that were left to a person. */
  skipped: readonly string[];
  wasDraft: boolean;
  /** The head is so new that its workflows may still be registering. */
  isInGrace: boolean;
}

/** GitHub's own services that run with the event `dynamic`, as code scanning does, but check nothing. */
const CHORES = /copilot|dependabot|pages.build|dependency.(graph|submission)/i;
const COVERAGE = /codecov|coveralls|\bcoverage\b/i;

export function isGreen(checks: Checks): boolean {
  return checks.failing.length === 0 && hasAllReported(checks);
}

/** Nothing runs, and nothing is known to be on its way. */
export function hasAllReported({ running, missing, expected, deferred, unreported }: Checks): boolean {
  return running.length + missing.length + expected.length + deferred.length === 0 && !unreported;
}

export function judgeChecks(pr: Snapshot, settings: Settings, { skipped, wasDraft, isInGrace }: Remembered): Checks {
  const find = sourceFinder(pr);
  const { all, current, rows } = gather(pr);
  const whyNotCounted = settingsFilter(pr, settings, all);
  const excuse = excuser(pr, rows, find, (row) => !whyNotCounted(row));
  const filtered: FilteredCheck[] = [];
  const counted: Check[] = [];
  for (const check of all) {
    const isPassedOver = (): boolean => !check.isWholeRun && passedOverDraft(pr, check, find);
    const why = whyNotCounted(check) ?? (hasFailed(check) ? excuse(check) : null) ?? (isPassedOver() ? 'draft' : null);
    if (why) filtered.push({ ...check, why });
    else counted.push(check);
  }

  const waiting = counted.filter((check) => awaitsPerson(check, all));
  const judged = counted.filter((check) => !waiting.includes(check));
  const running = judged.filter((check) => isUnfinished(check) && !isUnsignedAgreement(check));
  const failed = judged.filter((check) => hasFailed(check) || isUnsignedAgreement(check));
  const passedOver = filtered.filter(({ why }) => why === 'draft');
  const outstanding = findOutstanding(pr, settings, { current, counted, waiting, passedOver, find, wasDraft });
  // A workflow that never came on an earlier head is not asked about again, but may well come on this one.
  const isWaived = ({ subject, kind }: Expectation): boolean =>
    skipped.includes(subject) && (kind === 'protection' || !isInGrace);
  const expected = outstanding.expected.filter((one) => !isWaived(one));

  // Coverage is summed from each job's upload, so it is too low until every job has passed.
  const isCoverage = ({ run, name, app }: Check): boolean => !run && COVERAGE.test(`${name} ${app}`);
  const isCiOver = [
    running,
    outstanding.missing,
    expected,
    outstanding.deferred,
    failed.filter(({ run }) => run),
  ].every(({ length }) => length === 0);
  const early = isCiOver ? [] : failed.filter(isCoverage);
  const hasReported =
    judged.length + passedOver.length + outstanding.deferred.length > 0 ||
    waiting.some(({ run }) => run) ||
    filtered.some(({ why }) => why === 'allowed');
  return {
    ...outstanding,
    expected,
    waived: outstanding.expected.filter(isWaived),
    passed: judged.filter(({ conclusion }) => conclusion === 'SUCCESS'),
    skipped: judged.filter((check) => isHarmless(check) && check.conclusion !== 'SUCCESS'),
    running,
    waiting,
    failing: failed.filter((check) => !early.includes(check)),
    filtered: [...filtered, ...early.map((check) => ({ ...check, why: 'early-coverage' as const }))],
    unreported: !hasReported && !settings.checks.expectNone,
  };
}

/** `all` is what stands, on the head and in the merge queue. `rows` has the replaced ones too. */
function gather(pr: Snapshot): { all: Check[]; current: CheckRow[]; rows: CheckRow[] } {
  const current = currentRows(pr.checks, pr.suites);
  // A status on the queue's commit may stay pending for ever, now that the queue has let go of it.
  const queued = (pr.queueRemoval?.checks ?? []).filter((row) => row.run ?? !isUnfinished(row));
  const queuedIds = new Set(queued.map(({ id }) => id));
  const unfinished = new Set([...pr.suites, ...current, ...queued].filter(isUnfinished).map(({ run }) => run?.id));
  const toCheck = (row: CheckRow, kind: 'row' | 'run' | 'queue'): Check => ({
    ...row,
    subject: `check:${fingerprint([row.run?.workflowName, row.name, ...(kind === 'queue' ? [kind] : [])])}`,
    isWholeRun: kind === 'run',
    runFinished: !row.run || !unfinished.has(row.run.id),
    ...(kind === 'queue' && { isFromQueue: true }),
  });
  const all = [
    ...current.filter(({ id }) => !queuedIds.has(id)).map((row) => toCheck(row, 'row')),
    ...hiddenRuns(pr, current).map((row) => toCheck(row, 'run')),
    ...currentRows(queued).map((row) => toCheck(row, 'queue')),
  ];
  return { all, current, rows: [...pr.checks, ...queued] };
}

function settingsFilter(pr: Snapshot, settings: Settings, all: Check[]): (row: CheckRow) => 'ignored' | 'event' | null {
  const isIgnored = nameGlobs(settings.ignoreChecks);
  // A broken file is reported as a push whatever its triggers, and the queue's run is why the head was thrown out.
  const decisive = new Set(
    [...brokenFileRuns(pr), ...all.map(({ isFromQueue, run }) => isFromQueue && run)].map((run) => run && run.id),
  );
  return (row) => {
    const { name, run } = row;
    if (isIgnored(name)) return 'ignored';
    if (!run || decisive.has(run.id) || meetsRequirement(pr, row) || isRequiredRun(pr, run)) return null;
    const isChore = run.event === 'dynamic' && CHORES.test(run.workflowName);
    return settings.checks.ciTriggerEvents.includes(run.event) && !isChore ? null : 'event';
  };
}
