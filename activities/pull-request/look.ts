import { SECOND } from '../../core/basics/duration.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { confirmedBy } from '../../core/model/claims.ts';
import { changesBetween } from '../../core/model/memory.ts';
import { viewOf } from '../../core/report/view.ts';
import { pullRequestWorkflowId } from '../../workflows/contract.ts';
import type { Assessment } from '../../core/assess.ts';
import { nextEffect } from '../../core/rules/telling.ts';
import type { AssessedSnapshot, ReadPullRequest } from './read.ts';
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
  const assessment = await readUnlessKnown(read, tickets, request, signal);
  const { situation, decision } = assessment;
  const effect = nextEffect(situation, decision);
  const { ref } = situation.pr;
  if (pullRequestWorkflowId(ref) !== pullRequestWorkflowId(request.ref)) {
    return { plan: { action: 'wait', reason: 'The repository was renamed.', renamedTo: ref }, changes: {} };
  }
  const plan = planOf(assessment);
  const isCoolingDown = plan.action === 'cooldown' && isCiUnderWay(assessment);
  const ticket = effect || isCoolingDown ? tickets.issue(assessment, effect ? 0 : plan.waitMs) : undefined;
  const view = viewOf(situation);
  const memory = decision.work ? { ...situation.memory, handedOver: decision.work.subjects } : situation.memory;
  return {
    plan: { ...plan, ...(effect && { effect }), ...(ticket && { ticket }) },
    changes: changesBetween(request.memory, memory),
    print: situation.pr.print,
    confirmed: confirmedBy(assessment.snapshot),
    isCiUnderWay: isCiUnderWay(assessment),
    ...(fingerprint(view) !== request.viewKey && { view }),
    ...(Date.now() - startedAt > SLOW_MS && { wasSlow: true }),
  };
}

/**
 * Reading logs changes nothing on GitHub, so the snapshot before it serves again, once. One from before a cooldown is
 * older, and may only say to go on waiting for CI.
 */
async function readUnlessKnown(
  read: ReadPullRequest,
  tickets: Tickets,
  request: LookRequest,
  signal: AbortSignal,
): Promise<AssessedSnapshot> {
  const last = tickets.redeem(request.ticket);
  if (!last) return read(request, signal);
  const again = await read(request, signal, last.snapshot);
  const { situation, decision } = again;
  const effect = nextEffect(situation, decision);
  const onlyWaits = decision.action === 'wait' && !effect && isCiUnderWay(again);
  const willDo = last.decision.effect?.kind === 'diagnose' ? effect?.kind !== 'diagnose' : onlyWaits;
  return willDo ? again : read(request, signal);
}

function isCiUnderWay({ situation, decision }: Assessment): boolean {
  const { running, missing, expected } = situation.checks;
  return running.length > 0 && missing.length + expected.length === 0 && !decision.question;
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
