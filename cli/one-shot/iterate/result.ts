// What `iterate` prints. Scripts depend on these names.
import type { Action, Decision, Outcome } from '../../../core/model/decision.ts';
import type { FailureKind } from '../../../core/ci/diagnosis/types.ts';
import { repoName } from '../../../core/model/refs.ts';
import { blockingReviewers } from '../../../core/review/people.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import { type MergeStatus, mergeStatusOf, type Status, statusOf } from '../../../core/report/status.ts';
import { type AgentCheck, agentCheck } from '../check-shapes.ts';
import type { Diagnoses } from '../diagnoses.ts';
import { reviewItems, type Waiting } from '../review-items.ts';
import type { EscalationFields } from './escalation.ts';
import type { Fix } from './fix.ts';

export const EXIT_CODES: Record<Action, number> = {
  cooldown: 0,
  wait: 0,
  rerun_ci: 0,
  mark_ready: 0,
  fix_code: 1,
  rebase: 1,
  cancel: 2,
  escalate: 3,
};

interface Base {
  pr: number;
  repo: string;
  headSha: string;
  status: Status;
  state: string;
  mergeStateStatus: string;
  mergeStatus: MergeStatus;
  reviewDecision: string | null;
  copilotReviewInProgress: boolean;
  isDraft: boolean;
  isFork?: true;
  shouldCancel: boolean;
  remainingSeconds: number;
  summary: { passing: number; skipped: number; filtered: number; inProgress: number };
  baseBranch: string;
  checks: AgentCheck[];
  waitingForPerson: Waiting[];
  log: string;
}

export interface Reran {
  runId: string;
  checkNames: string[];
  failureKind: FailureKind;
}

export type ActionFields =
  | { action: 'cooldown' | 'wait' }
  | { action: 'cancel'; reason: Exclude<Outcome, 'ready'> | 'ready-delay-elapsed' }
  | { action: 'mark_ready'; markedReady: boolean }
  | { action: 'rerun_ci'; reran: Reran[] }
  | { action: 'rebase'; rebase: { reason: string; shellScript: string } }
  | { action: 'escalate'; escalate: EscalationFields }
  | { action: 'fix_code'; cancelled: string[]; fix: Fix };

export type IterateResult = Base & ActionFields;

export function toResult(
  situation: Situation,
  decision: Decision,
  fields: ActionFields,
  diagnoses: Diagnoses,
): IterateResult {
  const { pr, checks, head, settings, now } = situation;
  const shouldCancel = fields.action === 'cancel';
  const remainingMs = (head.readySince ?? now) + settings.watch.readyDelayMs - now;
  const base: Base = {
    pr: pr.ref.number,
    repo: repoName(pr.ref),
    headSha: pr.head.sha,
    status: pr.unread ? 'UNKNOWN' : statusOf(situation),
    state: pr.state,
    mergeStateStatus: pr.mergeStateStatus,
    mergeStatus: mergeStatusOf(situation),
    reviewDecision: pr.reviewDecision,
    copilotReviewInProgress: blockingReviewers(pr, settings).length > 0,
    isDraft: pr.isDraft,
    ...(pr.head.isFork && { isFork: true }),
    shouldCancel,
    remainingSeconds: shouldCancel ? 0 : Math.max(0, Math.ceil(remainingMs / 1000)),
    summary: {
      passing: checks.passed.length,
      skipped: checks.skipped.length,
      filtered: checks.filtered.length,
      inProgress: checks.running.length,
    },
    baseBranch: pr.base.name,
    checks: [...checks.failing, ...checks.passed].map((check) => agentCheck(check, diagnoses.of(check))),
    waitingForPerson: pr.state === 'OPEN' ? reviewItems(situation).waitingForPerson : [],
    log: decision.reason,
  };
  // The action leads, for whoever reads the line.
  return Object.assign({ action: fields.action }, base, fields.action === 'cooldown' && UNJUDGED, fields);
}

/** During the cooldown, what GitHub shows may be about the commit before. */
const UNJUDGED: Partial<Base> = {
  repo: '',
  baseBranch: '',
  status: 'UNKNOWN',
  state: 'UNKNOWN',
  mergeStateStatus: 'UNKNOWN',
  mergeStatus: 'UNKNOWN',
  summary: { passing: 0, skipped: 0, filtered: 0, inProgress: 0 },
  checks: [],
};
