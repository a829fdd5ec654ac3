import type { AnswerKind } from './answers.ts';
import type { Verdict } from './fix.ts';
import type { MergeMethod, Settings } from './settings.ts';

export type Action = 'cooldown' | 'wait' | 'rerun_ci' | 'rebase' | 'fix_code' | 'mark_ready' | 'cancel' | 'escalate';
export type Outcome = 'merged' | 'closed' | 'stopped' | 'expired' | 'ready';

/** `request` is `watch` or a `/shepherd watch` comment. The others are the rules under `enroll`. */
export type Enrolment = 'request' | 'label' | 'author' | 'all';

export interface Policy {
  settings: Settings;
  enrolment: Enrolment;
  /** Who edits code: the configured agent, the program that called us, or nobody. */
  fixer: 'agent' | 'caller' | 'none';
  /** What is wrong with the repository's own config file. */
  configError: string | null;
  configWarnings?: string[];
}

export type Trigger =
  | 'needs-fix'
  | 'needs-human'
  | 'fix-thrash'
  | 'pr-level-changes-requested'
  | 'thread-missing-location'
  | 'base-branch-unknown'
  | 'stall-timeout'
  | 'checks-missing'
  | 'ci-billing'
  | 'ci-approval'
  | 'fork-approval'
  | 'branch-not-writable'
  | 'needs-update'
  | 'guard-hold'
  | 'agent-budget'
  | 'agent-blocked'
  | 'turn-budget'
  | 'pending-review'
  | 'write-refused'
  | 'merge-failed'
  | 'merge-blocked'
  | 'invalid-config'
  | 'too-large';

/** Text that is not escaped yet, and where to read more. */
export interface Mention {
  text: string;
  url?: string;
}

export interface Question {
  triggers: Trigger[];
  /** What blocks, and what would mend it. */
  message: string;
  details: Mention[];
  offers: AnswerKind[];
  /** What `skip` would leave to a person. */
  subjects: string[];
  /** The commit that `approve` would let through, when that is not the head. */
  heldSha?: string;
  /** Fingerprints of the texts that `approve` would let an agent read. */
  heldTexts?: string[] | undefined;
}

export interface Escalation extends Question {
  /** The same for as long as it is the same question, so that it is asked once. */
  id: string;
  since: number;
  headSha: string;
}

export interface FeedbackRef {
  id: string;
  kind: 'thread' | 'comment' | 'review';
  /** Changes with each edit or new reply. */
  revision: string;
  /** For a thread: its code had changed before the agent read it. */
  wasOutdated?: true;
}

export interface CheckRef {
  id: string;
  name: string;
  subject: string;
}

export interface Reply extends FeedbackRef {
  verdict: Exclude<Verdict, 'no_request'>;
  note: string;
}

/** Who wants a fix: bots alone, or a person among others. */
export type Asker = 'bots' | 'person';

/** One batch for whoever edits code. */
export interface Work {
  feedback: FeedbackRef[];
  /** The threads among them whose suggestion can be applied without a model. */
  suggestionIds: string[];
  checks: CheckRef[];
  conflict: boolean;
  askedBy?: Asker;
  /** What the attempt counts against. */
  subjects: string[];
}

export interface Rerun {
  runId: number;
  checks: CheckRef[];
}

/** A write to GitHub, named by ids so that it is small. Each applies to the head on which it was decided. */
export type Effect =
  | { kind: 'diagnose'; checkIds: string[] }
  | { kind: 'rerun'; runs: Rerun[] }
  | { kind: 'update-branch'; baseSha: string; subjects: string[] }
  | { kind: 'ask-bot'; subjects: string[] }
  | { kind: 'change-base'; base: string }
  | { kind: 'empty-commit'; subjects: string[] }
  | { kind: 'fix'; work: Work }
  | { kind: 'push' }
  | { kind: 'deliver' }
  | { kind: 'tidy'; resolveIds: string[]; minimizeIds: string[] }
  | { kind: 'mark-ready'; pullRequestId: string }
  | { kind: 'back-to-draft' }
  | { kind: 'merge'; pullRequestId: string; method: MergeMethod | 'queue'; baseSha?: string | null }
  | { kind: 'announce'; expiry?: string }
  | { kind: 'notify'; key: string };

export interface Decision {
  action: Action;
  reason: string;
  effect?: Effect;
  /** When to look again even if nothing happens. */
  wakeAt?: number;
  /** Green and answered, so the ready delay runs. */
  ready?: true;
  /** Not ready just now, but for no reason that should start the ready delay again. */
  keepsReadyDelay?: true;
  /** The ready delay has passed, and the workflow stays only to see what happens next. */
  parked?: true;
  /** Stays the same for as long as nothing moves. Quiet times and stalls are measured by it. */
  waitKey?: string;
  /** A wait with no known end, which becomes a question when it lasts too long. */
  mayStall?: true;
  /** Work that is the caller's to do. */
  work?: Work;
  question?: Question;
  outcome?: Outcome;
}
