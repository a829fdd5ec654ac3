import { SECOND } from '../../core/basics/duration.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { changesBetween } from '../../core/model/memory.ts';
import { viewOf } from '../../core/report/view.ts';
import { pullRequestWorkflowId } from '../../workflows/contract.ts';
import type { Assessment } from '../../core/assess.ts';
import { nextEffect } from '../../core/rules/telling.ts';
import type { ReadPullRequest } from './read.ts';
import type { Tickets } from './tickets.ts';
import type { Look, LookRequest, Plan } from './types.ts';

const SLOW_MS = 3 * SECOND;

/** Reads and decides in one activity. The snapshot stays out of history, and changing a rule cannot break a replay. */
export async function look(
  read: ReadPullRequest,
  tickets: Tickets,
  request: LookRequest,
  signal: AbortSignal,
): Promise<Look> {
  const startedAt = Date.now();
  const assessment = await read(request, signal);
  const { situation, decision } = assessment;
  const effect = nextEffect(situation, decision);
  const { ref } = situation.pr;
  if (pullRequestWorkflowId(ref) !== pullRequestWorkflowId(request.ref)) {
    return { plan: { action: 'wait', reason: 'The repository was renamed.', renamedTo: ref }, changes: {} };
  }
  const { running, missing, expected } = situation.checks;
  const view = viewOf(situation);
  const memory = decision.work ? { ...situation.memory, handedOver: decision.work.subjects } : situation.memory;
  return {
    plan: { ...planOf(assessment), ...(effect && { effect, ticket: tickets.issue(assessment) }) },
    changes: changesBetween(request.memory, memory),
    print: situation.pr.print,
    isCiUnderWay: running.length > 0 && missing.length + expected.length === 0 && !decision.question,
    ...(fingerprint(view) !== request.viewKey && { view }),
    ...(Date.now() - startedAt > SLOW_MS && { wasSlow: true }),
  };
}

function planOf({ decision, situation: { memory, policy, now } }: Assessment): Plan {
  const { action, reason, outcome, ready, parked } = decision;
  const notifyAt = memory.notifyRetry && memory.notifyRetry.at > now ? memory.notifyRetry.at : Infinity;
  const wakeAt = Math.min(decision.wakeAt ?? Infinity, notifyAt);
  const isCallersTurn = policy.fixer === 'caller' && !decision.effect && (action === 'fix_code' || action === 'rebase');
  return {
    action,
    reason,
    outcome,
    ready,
    parked,
    ...(wakeAt < Infinity && { waitMs: Math.max(1, Math.ceil(wakeAt - now)) }),
    ...(isCallersTurn && { workForCaller: true }),
  };
}
