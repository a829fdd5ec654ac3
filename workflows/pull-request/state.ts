// The answer to the `state` query.
import type { Plan } from '../../activities/pull-request/types.ts';
import { spentSinceRetry, type Memory } from '../../core/model/memory.ts';
import { pullRequestName } from '../../core/model/refs.ts';
import { askedStall, commitOf, openQuestion } from '../../core/model/stalls.ts';
import type { Phase, PullRequestState } from '../../core/model/state.ts';
import { pullRequestWorkflowId, type PullRequestInput } from '../contract.ts';

interface Known extends Pick<PullRequestState, 'view' | 'problem' | 'timeline' | 'outcome' | 'upToDate'> {
  input: PullRequestInput;
  memory: Memory;
  plan: Plan;
  isStallTold: boolean;
}

function phaseOf({ outcome, memory, plan: { action, ready } }: Known): Phase {
  if (outcome) return 'done';
  if (openQuestion(memory)) return 'escalated';
  if (action === 'fix_code' || action === 'rebase') return 'fixing';
  return ready && action !== 'mark_ready' ? 'ready' : 'watching';
}

function questionOf({ memory, plan, outcome, isStallTold }: Known): PullRequestState['escalation'] {
  const question = openQuestion(memory);
  if (!question || outcome) return null;
  const { id, triggers, message, details, offers, since } = question;
  const isTelling = plan.effect?.kind === 'announce' || plan.effect?.kind === 'notify';
  const announced = askedStall(memory.stalls) ? isStallTold : !isTelling;
  return { id, sha: commitOf(question), triggers, message, details, offers, since, tried: memory.tried, announced };
}

export function stateOf(known: Known): PullRequestState {
  const { input, memory, plan, view, problem, outcome, timeline, upToDate } = known;
  const { outbox, spent, transcripts, answers } = memory;
  const change = !outcome && !outbox?.approved ? outbox?.change : null;
  const stalled = outcome || memory.escalation ? undefined : askedStall(memory.stalls)?.question;
  return {
    pr: pullRequestName(input.ref),
    phase: phaseOf(known),
    action: stalled ? 'escalate' : plan.action,
    reason: stalled?.message ?? plan.reason,
    headSha: view?.headSha ?? null,
    escalation: questionOf(known),
    problem,
    outcome,
    view,
    spent,
    transcripts,
    answers,
    timeline,
    movedTo: plan.renamedTo ? pullRequestWorkflowId(plan.renamedTo) : null,
    enrolment: input.enrolment,
    parked: plan.parked === true && !plan.effect,
    workForCaller: plan.workForCaller === true && !plan.effect,
    upToDate,
    held: change?.holds.length ? { sha: change.toSha, diff: change.diff, findings: change.holds } : null,
    budgetUsed: spentSinceRetry(memory),
  };
}
