// Whether somebody has asked for a pull request to be shepherded since we last looked.
import type { Enrolment } from '../model/decision.ts';
import { enrollingRule } from '../rules/enrolment.ts';
import type { Settings } from '../model/settings.ts';
import type { PullRequestState } from '../model/state.ts';

export type Happening = { at: number } & (
  { kind: 'labelled'; label: string } | { kind: 'reopened' } | { kind: 'watch' | 'stop'; by: string }
);

export interface Candidate {
  number: number;
  author: string | null;
  labels: string[];
  /** Who added labels, oldest first. `by` is null for a deleted account. */
  labelings: { label: string; by: string | null; isBot: boolean }[];
  createdAt: number;
  /** Oldest first, and no two at the same time. */
  timeline: Happening[];
}

export interface Act {
  enrolment: Enrolment;
  at: number;
}

export interface EndedRun {
  endedAt: number;
  /** Null when it was terminated or cancelled. */
  state: Pick<PullRequestState, 'outcome' | 'enrolment' | 'answers'> | null;
}

/** The acts after `mark`, the most deliberate first. The timeline must hold only the commands of people who can write. */
export function actsSince(mark: number, pr: Candidate, enroll: Settings['enroll']): Act[] {
  const last = (matches: (happening: Happening) => boolean): number => pr.timeline.findLast(matches)?.at ?? 0;
  const openedAt = Math.max(
    pr.createdAt,
    last(({ kind }) => kind === 'reopened'),
  );
  const watchedAt = last(({ kind }) => kind === 'watch');
  const labelledAt = last((one) => one.kind === 'labelled' && one.label.toLowerCase() === enroll.label.toLowerCase());

  const rule = enrollingRule(pr, enroll);
  const acts: Act[] = [];
  if (rule === 'label') acts.push({ enrolment: rule, at: Math.max(openedAt, labelledAt) });
  // Closing a pull request uses up the comments on it.
  if (watchedAt >= openedAt) acts.push({ enrolment: 'request', at: watchedAt });
  if (rule && rule !== 'label') acts.push({ enrolment: rule, at: openedAt });
  return acts.filter(({ at }) => at > mark);
}

/** The first act that neither a later `/shepherd stop` nor the end of the last workflow overrules. */
export function standingAct(acts: readonly Act[], pr: Candidate, lastRun: EndedRun | null): Act | undefined {
  const stoppedAt = pr.timeline.findLast(({ kind }) => kind === 'stop')?.at ?? 0;
  return acts.find(({ enrolment, at }) => {
    if (at < stoppedAt) return false;
    return !lastRun || at > lastRun.endedAt || (enrolment !== 'request' && !wasStoppedForGood(lastRun));
  });
}

/** A label that was taken off does not count: it may have come back while the workflow was ending. */
function wasStoppedForGood({ state }: EndedRun): boolean {
  if (!state) return true;
  if (state.outcome !== 'stopped') return false;
  return state.enrolment !== 'label' || state.answers.some(({ decision }) => decision === 'stop');
}
