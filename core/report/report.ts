// The morning report: what happened to each pull request in a stretch of time, with what needs a person first.
import type { Mention, Outcome } from '../model/decision.ts';
import { type Spending, tokensField } from '../model/memory.ts';
import type { Phase, PullRequestState, TimelineEvent } from '../model/state.ts';
import type { PushedFix } from '../model/proof.ts';

/** In the order of the report. */
export const STANDINGS = ['question', 'held-up', 'ready', 'working', 'ended'] as const;
export type Standing = (typeof STANDINGS)[number];

export interface ReportEntry {
  pr: string;
  title: string | null;
  url: string | null;
  standing: Standing;
  phase: Phase;
  outcome: Outcome | null;
  reason: string;
  escalation: PullRequestState['escalation'];
  problem: PullRequestState['problem'];
  /** Feedback that was left to a person. The list is cut short; the count is not. */
  forPerson: { count: number; items: Mention[] };
  /** What the guards flagged in our commits, for the reviewer to check. */
  flags: Mention[];
  /** How each of our commits was made, and whether it was proven. */
  fixes: PushedFix[];
  done: { at: string; text: string }[];
  spent: Spending;
}

export interface Report {
  since: string;
  until: string;
  /** Some pull requests have not ended, and nothing is running. */
  paused: boolean;
  spent: Spending;
  pullRequests: ReportEntry[];
}

const NOTHING: Spending = { turns: 0, agentRuns: 0, costUsd: 0 };

/** `states` are oldest first. A pull request that was handed over twice has two of them, and one entry. */
export function buildReport(
  states: readonly PullRequestState[],
  { since, now, isWorking }: { since: number; now: number; isWorking: boolean },
): Report {
  const entries = new Map<string, ReportEntry>();
  // The workflow under a repository's new name has the old one's timeline.
  for (const state of states.filter(({ movedTo }) => !movedTo)) {
    const key = state.pr.toLowerCase();
    entries.set(key, entryOf(state, since, entries.get(key)));
  }
  const rank = ({ standing }: ReportEntry): number => STANDINGS.indexOf(standing);
  const pullRequests = [...entries.values()].toSorted(
    (a, b) => rank(a) - rank(b) || a.pr.localeCompare(b.pr, 'en', { numeric: true }),
  );
  return {
    since: new Date(since).toISOString(),
    until: new Date(now).toISOString(),
    paused: !isWorking && pullRequests.some(({ outcome }) => !outcome),
    spent: pullRequests.reduce((sum, { spent }) => add(sum, spent), NOTHING),
    pullRequests,
  };
}

export function entryOf(state: PullRequestState, since: number, earlier?: ReportEntry): ReportEntry {
  const { pr, view, phase, outcome, reason, escalation, problem, timeline } = state;
  const spentBefore = timeline.findLast(({ at }) => at < since)?.spent ?? NOTHING;
  const done = timeline
    .filter((event) => event.at >= since && isWorthTelling(event))
    .map(({ at, text }) => ({ at: new Date(at).toISOString(), text }));
  const feedback = outcome === 'merged' || outcome === 'closed' ? null : view?.feedback;
  return {
    pr,
    title: view?.title ?? null,
    url: view?.url ?? null,
    standing: standingOf(state),
    phase,
    outcome,
    reason,
    escalation,
    problem,
    forPerson: { count: feedback?.forPerson ?? 0, items: feedback?.forPersonItems ?? [] },
    flags: [...(earlier?.flags ?? []), ...(view?.flags ?? [])],
    fixes: [...(earlier?.fixes ?? []), ...(view?.fixes ?? []).filter(({ at }) => at >= since)],
    done: [...(earlier?.done ?? []), ...done],
    spent: add(earlier?.spent ?? NOTHING, add(state.spent, spentBefore, -1)),
  };
}

/** How it stands now is told apart, and what it waited for is of no interest in the morning. */
function isWorthTelling({ action }: TimelineEvent): boolean {
  return action !== 'wait' && action !== 'cooldown' && action !== 'cancel';
}

export function standingOf({
  escalation,
  problem,
  outcome,
  phase,
}: Record<'escalation' | 'problem', unknown> & Pick<PullRequestState, 'outcome' | 'phase'>): Standing {
  if (escalation) return 'question';
  if (problem || outcome === 'expired') return 'held-up';
  if (outcome === 'ready' || phase === 'ready') return 'ready';
  return outcome ? 'ended' : 'working';
}

function add(a: Spending, b: Spending, sign: 1 | -1 = 1): Spending {
  return {
    turns: a.turns + sign * b.turns,
    agentRuns: a.agentRuns + sign * b.agentRuns,
    costUsd: Math.round((a.costUsd + sign * b.costUsd) * 1e6) / 1e6,
    ...tokensField((a.tokens ?? 0) + sign * (b.tokens ?? 0)),
  };
}
