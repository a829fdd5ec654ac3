// A pull request's print. A sweep and a whole read give the same one for the same state, so a change that a read has
// already seen need not be read again when a sweep finds it.
import { hasFailed } from '../../core/ci/rows.ts';
import type { CheckRow, Snapshot } from '../../core/model/snapshot.ts';
import { printOf, type Print } from '../../core/repository/prints.ts';
import type { Overview } from '../snapshot/overview.ts';

/** GitHub's times are in whole seconds, so a second change within this long may leave `updatedAt` as it was. */
const SAME_SECOND_MS = 1500;

interface Progress {
  status: string;
  conclusion: string | null;
}

export interface Glance {
  pr: Pick<
    Overview['pr'],
    'updatedAt' | 'isDraft' | 'headRefOid' | 'baseRefName' | 'totalCommentsCount' | 'reviewDecision' | 'isInMergeQueue'
  >;
  mergeable: string;
  mergeStateStatus: string;
  base: { sha: string | null; state: string | null };
  checks: (Progress & Pick<CheckRow, 'id'>)[];
  /** Whatever else is known of the checks, when there are more than those. */
  moreChecks?: { state: string } | undefined;
  details: { threads: { isResolved: boolean }[]; suites: Progress[] } | null;
}

function mayChangeUnseen(updatedAt: number): boolean {
  return updatedAt % 1000 === 0 && Math.abs(Date.now() - updatedAt) < SAME_SECOND_MS;
}

export function printOfGlance({ pr, mergeable, mergeStateStatus, base, checks, moreChecks, details }: Glance): Print {
  const { updatedAt, isDraft, headRefOid, baseRefName, totalCommentsCount, reviewDecision, isInMergeQueue } = pr;
  const activity = [updatedAt, isDraft, headRefOid, baseRefName, totalCommentsCount, reviewDecision, isInMergeQueue];
  // The base may mend a failure or a conflict. To any other pull request its moving means nothing.
  const restsOnBase =
    mergeable === 'CONFLICTING' || ['FAILURE', 'ERROR'].includes(moreChecks?.state ?? '') || checks.some(hasFailed);
  // After each push to the base, GitHub forgets these for a moment.
  const isMergingKnown = mergeable !== 'UNKNOWN' && mergeStateStatus !== 'UNKNOWN';
  const spell = ({ status, conclusion }: Progress): string => `${status} ${conclusion}`;
  return printOf({
    activity: [activity, mayChangeUnseen(updatedAt)],
    checks: [checks.map((check) => `${check.id} ${spell(check)}`).toSorted(), moreChecks],
    merging: isMergingKnown ? [mergeable, mergeStateStatus, restsOnBase && [base.sha, base.state]] : null,
    details: details && [details.threads.map(({ isResolved }) => isResolved), details.suites.map(spell).toSorted()],
  });
}

/** None while a further change could leave it as it is. */
export function printOfRead(snapshot: Snapshot, { pr }: Overview): Print | undefined {
  if (mayChangeUnseen(pr.updatedAt)) return undefined;
  const { mergeable, mergeStateStatus, checks } = snapshot;
  const base = { sha: snapshot.base.sha, state: pr.baseRef?.tip?.statusCheckRollup?.state ?? null };
  return printOfGlance({ pr, mergeable, mergeStateStatus, base, checks, details: snapshot });
}
