// What to do about each failing check.
import { sourceOf } from '../ci/actions/jobs.ts';
import type { Check } from '../ci/checks.ts';
import { currentRows } from '../ci/current.ts';
import { needsPerson } from '../ci/people.ts';
import { brokenFileRuns, hasFailed } from '../ci/rows.ts';
import { SECOND } from '../basics/duration.ts';
import type { StoredDiagnosis } from '../model/memory.ts';
import type { CheckRow } from '../model/snapshot.ts';
import { isSkipped, type Situation } from './situation.ts';

export type Remedy =
  | 'diagnose'
  | 'approve'
  | 'pay'
  /** No change to the code can mend it: an agreement to sign, a label to add, a deploy to authorize. */
  | 'person'
  | 'rerun'
  /** Its rerun has been asked for, and GitHub does not show it yet. */
  | 'rerunning'
  /** It fails on the base too, or did and the base's new run has not ended. */
  | 'await-base'
  /** It failed on the base too, and the base has been mended since. */
  | 'catch-up'
  | 'fix';

export interface FailedCheck {
  check: Check;
  finding: StoredDiagnosis | undefined;
  remedy: Remedy;
}

/** When hundreds of jobs fail they share a few causes. The rest get their turn once these are dealt with. */
const MAX_FAILURES = 20;
export const RERUN_LAG_MS = 30 * SECOND;

/** A job that was stopped says nothing about the code. */
export function wasStopped({ conclusion }: Check): boolean {
  return conclusion === 'CANCELLED' || conclusion === 'STALE';
}

export function withRemedies(situation: Situation): FailedCheck[] {
  return situation.checks.failing
    .filter(({ subject }) => !isSkipped(situation, subject))
    .toSorted((a, b) => Number(wasStopped(a)) - Number(wasStopped(b)) || a.name.localeCompare(b.name, 'en'))
    .slice(0, MAX_FAILURES)
    .map((check) => {
      const finding = situation.head.findings[check.id];
      return { check, finding, remedy: remedyFor(situation, check, finding) };
    });
}

export function failuresToRemedy(situation: Situation, ...remedies: Remedy[]): FailedCheck[] {
  return withRemedies(situation).filter(({ remedy }) => remedies.includes(remedy));
}

function remedyFor(situation: Situation, check: Check, finding: StoredDiagnosis | undefined): Remedy {
  const { pr, head, settings, now } = situation;
  // A run that awaits approval holds up everything. Another app's demand, as for a sign-off, holds up no fix.
  if (check.conclusion === 'ACTION_REQUIRED') return check.run ? 'approve' : 'person';
  // Only an unsigned agreement fails without having ended.
  if (check.conclusion === null) return 'person';
  if (!finding) return 'diagnose';
  if (check.conclusion === 'FAILURE' && brokenFileRuns(pr).some(({ id }) => id === check.run?.id)) return 'fix';
  const last = head.reruns[check.subject];
  const isSameFailure = last?.checkId === check.id;
  if (isSameFailure && last.confirmedAt !== null && (!check.runFinished || now < last.confirmedAt + RERUN_LAG_MS)) {
    return 'rerunning';
  }
  // A block that has been paid for only clears with a rerun, which `retry` asks for.
  if (finding.blocker && !head.unblocked.includes(check.id)) return 'pay';
  const isTransient = finding.kind !== 'actionable' || finding.timesFlaked > 0 || finding.blocker || wasStopped(check);
  const hasRerunLeft = (last?.count ?? 0) < settings.checks.maxReruns || (isSameFailure && last.confirmedAt === null);
  const isRerunnable = check.run && !head.spentRuns.includes(check.run.id);
  const canRerun = hasRerunLeft && isRerunnable;
  if ((isTransient || finding.passesHere) && canRerun) return 'rerun';
  const isDisowned = head.unrelated?.[check.subject] === check.id && !(isSameFailure && last.confirmedAt !== null);
  if (isDisowned && isRerunnable && settings.checks.maxReruns > 0) return 'rerun';
  if (needsPerson(check, sourceOf(pr, check), finding.reason)) return 'person';
  // If the base got over it with no commit that this branch lacks, its cause was outside the code.
  const wasShared = head.inherited.includes(check.subject) && !head.ownsFailures;
  return remedyFromBase(situation, check) ?? (wasShared && canRerun ? 'rerun' : 'fix');
}

function remedyFromBase({ pr, head }: Situation, check: Check): Remedy | null {
  const { health } = pr.base;
  if (!health || head.ownsFailures) return null;
  const isSame = ({ name, run }: CheckRow): boolean =>
    name === check.name && (!run || !check.run || run.workflowName === check.run.workflowName);
  const isRed = (row: CheckRow): boolean => isSame(row) && hasFailed(row) && row.conclusion !== 'CANCELLED';
  const onBase = currentRows(health.checks).filter(isSame);
  if (onBase.some(isRed)) return 'await-base';
  // The base may have been mended before we first looked. Unless the check runs on its tip, nothing will show that.
  const wasRedEarlier =
    onBase.some(({ conclusion }) => conclusion === 'SUCCESS' || conclusion === null) &&
    health.failedEarlier?.some(isRed);
  if (!head.inherited.includes(check.subject) && !wasRedEarlier) return null;
  if (!onBase.some(({ conclusion }) => conclusion === 'SUCCESS')) return 'await-base';
  return health.behindBy > 0 && head.update?.baseSha !== pr.base.sha ? 'catch-up' : null;
}
