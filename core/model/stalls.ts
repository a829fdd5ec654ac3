// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Steps that keep failing. The rules never see these, since they need a good read and know only what is to be done.
import type { GitHubErrorKind } from '../api/github-error.ts';
import { oneLine } from '../basics/text.ts';
import type { Escalation } from './decision.ts';

/** Each has a clock of its own, so that a good read or a posted comment cannot hide a push that never works. */
export const LANES = ['read', 'work', 'comment'] as const;
export type Lane = (typeof LANES)[number];

export interface FailedStep {
  lane: Lane;
  kind: GitHubErrorKind | 'usage-limit' | 'lost-worker' | 'error';
  cause: string;
}

export interface Stall extends Omit<FailedStep, 'lane'> {
  since: number;
  lastAt: number;
  failures: number;
  /** Passing faults that have come in a row since the cause was last met. */
  interruptions?: number;
  /** The last few different causes, newest last. */
  causes?: string[];
  /** `iterate.stallTimeoutMinutes`, kept here because the settings come with a read. */
  limitMs: number;
  question: Escalation | null;
}

export type Stalls = Partial<Record<Lane, Stall>>;

const MOST_CAUSES = 5;

const brief = (cause: string): string => oneLine(cause, 300);

/** Two that differ only in a time or a status are the same. */
export function otherCauses(stall: Stall | undefined, cause: string): string[] {
  const gist = (text: string): string => brief(text).replace(/\d+/g, '');
  return (stall?.causes ?? []).filter((one) => gist(one) !== gist(cause));
}

export function causesWith(stall: Stall | undefined, cause: string): string[] {
  return [...otherCauses(stall, cause), brief(cause)].slice(-MOST_CAUSES);
}

/** The stall that people are asked about. There is at most one. */
export function askedStall(stalls: Stalls): (Stall & { lane: Lane; question: Escalation }) | null {
  for (const lane of LANES) {
    const stall = stalls[lane];
    if (stall?.question) return { ...stall, lane, question: stall.question };
  }
  return null;
}

/** The one question that people see. A stall joins the rules' question, whose answer may not get through meanwhile. */
export function openQuestion({
  escalation,
  stalls,
}: {
  escalation: Escalation | null;
  stalls: Stalls;
}): Escalation | null {
  const stalled = askedStall(stalls)?.question;
  if (!escalation || !stalled) return escalation ?? stalled ?? null;
  return {
    ...escalation,
    triggers: [...new Set([...escalation.triggers, ...stalled.triggers])],
    details: [{ text: stalled.message }, ...escalation.details],
  };
}

/** The commit that an answer to the question should name. */
export function commitOf({ heldSha, headSha }: Escalation): string | null {
  return heldSha ?? (headSha || null);
}
