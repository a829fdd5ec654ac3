// What a person is shown: the result of the `state` query, and of the workflow when it ends.
import type { AnswerKind } from './answers.ts';
import type { Action, Enrolment, Mention, Outcome, Trigger } from './decision.ts';
import type { GuardFinding } from './fix.ts';
import type { GivenAnswer, Spending } from './memory.ts';
import type { PushedFix } from './proof.ts';

export type Phase = 'watching' | 'fixing' | 'escalated' | 'ready' | 'done';

/** The part of a snapshot that is worth showing. Its lists are cut short; its counts are not. */
export interface View {
  url: string;
  title: string;
  author: string | null;
  headSha: string;
  baseName: string;
  isDraft: boolean;
  status: string;
  checks: { passed: number; running: number; failing: number; missing: string[]; failures: Mention[] };
  /** What is expected of CI, what waits for a person, and why a check does not count. */
  ciNotes?: Mention[];
  feedback: { open: number; items: Mention[]; forPerson: number; forPersonItems: Mention[] };
  /** What the guards flagged in our commits. */
  flags?: Mention[];
  /** How our last few commits were made, and whether they were proven. */
  fixes?: PushedFix[];
  limits: Spending;
  pollIntervalMs: number;
  /** Absent from a view that the first release recorded. */
  stallTimeoutMs?: number;
  /** About the repository's config file. */
  warnings: string[];
}

export interface TimelineEvent {
  /** Rises by one with each event, for the whole life of the workflow. */
  seq: number;
  at: number;
  /** `action` is a decision; `result` is what came of one. */
  type: 'action' | 'result' | 'answer' | 'problem';
  action: Action | null;
  text: string;
  headSha: string | null;
  /** The running total, from which `report` works out what a stretch of time cost. */
  spent: Spending;
}

export interface Problem {
  message: string;
  since: number;
  retryAt: number;
}

export interface PullRequestState {
  /** `owner/repo#42`. */
  pr: string;
  phase: Phase;
  action: Action;
  reason: string;
  headSha: string | null;
  escalation: {
    /** An answer that gives this as its `question` can apply to no other. */
    id: string;
    /** The commit that it is about, for an answer's `head`. Null if the pull request was never read. */
    sha: string | null;
    triggers: Trigger[];
    message: string;
    details: Mention[];
    tried: Mention[];
    offers: AnswerKind[];
    since: number;
    /** Whether the question has reached the pull request and `notify.url`, or cannot. */
    announced: boolean;
  } | null;
  /** Why GitHub cannot be read or written just now. */
  problem: Problem | null;
  outcome: Outcome | null;
  /** The workflow that took over after the repository was renamed. */
  movedTo: string | null;
  enrolment: Enrolment;
  /** Ready, with the ready delay over, and still watched because a rule enrolled it. */
  parked: boolean;
  /** Whether fixing is left to a caller of `watch --until-action`, and there is work for it. */
  workForCaller: boolean;
  /** False from the moment of an answer or a new `watch` until GitHub has been read again. */
  upToDate: boolean;
  /** Null until the first read. */
  view: View | null;
  held: { sha: string; diff: string; findings: GuardFinding[] } | null;
  spent: Spending;
  /** The part of `spent` that counts against `view.limits`. */
  budgetUsed: Spending;
  transcripts: string[];
  answers: GivenAnswer[];
  /** The last hundred. */
  timeline: TimelineEvent[];
}
