// The limits that apply whichever rule decided.
import type { Decision, Effect } from '../model/decision.ts';
import { formatDuration } from '../basics/duration.ts';
import { spentSinceRetry } from '../model/memory.ts';
import { describeRefusedHosts } from '../messages/agent.ts';
import * as ask from '../messages/questions.ts';
import { isSkipped, waitingSince, type Situation } from '../situation/situation.ts';
import { openQuestion } from '../model/stalls.ts';
import { end } from './ending.ts';
import { escalate } from './decisions.ts';

const TURNS: Effect['kind'][] = [
  'rerun',
  'update-branch',
  'ask-bot',
  'change-base',
  'empty-commit',
  'fix',
  'mark-ready',
  'merge',
];

/** Pushing and replying belong to the turn of their fix, so a spent budget never strands finished work. */
export function takesTurn(effect: Effect): boolean {
  return TURNS.includes(effect.kind);
}

export function withinLimits(situation: Situation, decision: Decision): Decision {
  return namingRefusedHosts(situation, withinBudgets(situation, decision));
}

/** An agent that could not reach a host may fail in any way, and seldom says why. */
function namingRefusedHosts({ memory }: Situation, decision: Decision): Decision {
  if (!decision.question || !memory.refusedHosts?.length) return decision;
  const message = `${decision.question.message} ${describeRefusedHosts(memory.refusedHosts)}`;
  return { ...decision, ...escalate({ ...decision.question, message }) };
}

function withinBudgets(situation: Situation, decision: Decision): Decision {
  const { memory, settings } = situation;
  if (decision.effect && takesTurn(decision.effect) && spentSinceRetry(memory).turns >= settings.watch.maxTurns) {
    return { ...escalate(ask.turnBudget(settings.watch.maxTurns, decision.reason)), ...keepWait(decision) };
  }
  return untilExpired(situation, untilStalled(situation, decision));
}

function untilStalled(situation: Situation, decision: Decision): Decision {
  const { stallTimeoutMs } = situation.settings.iterate;
  const { waitKey, mayStall } = decision;
  if (!mayStall || !waitKey || stallTimeoutMs === 0 || isSkipped(situation, waitKey)) return decision;
  const stallsAt = waitingSince(situation, waitKey) + stallTimeoutMs;
  if (situation.now < stallsAt) return wakeBy(decision, stallsAt);
  // It keeps its own wake-up, since what it waits for may still come with no event.
  return { ...escalate(ask.waitedTooLong(stallTimeoutMs, decision.reason, waitKey)), ...keepWait(decision) };
}

/** Only a wait with no end in sight expires: work goes on, and a question waits for its answer. */
function untilExpired({ memory, head, policy, settings, now }: Situation, decision: Decision): Decision {
  const { expiresMs } = settings.watch;
  const isIdle = decision.action === 'wait' && !decision.effect && !decision.ready && head.readySince === null;
  if (!isIdle || expiresMs === 0 || policy.enrolment !== 'request' || openQuestion(memory) || memory.outbox)
    return decision;
  const expiresAt = memory.renewedAt + expiresMs;
  if (now < expiresAt) return wakeBy(decision, expiresAt);
  return end('expired', `Still not ready after ${formatDuration(expiresMs)}. ${decision.reason}`);
}

function wakeBy(decision: Decision, time: number): Decision {
  return { ...decision, wakeAt: Math.min(decision.wakeAt ?? time, time) };
}

/** A question that restarted the clock which led to it would withdraw itself. */
function keepWait({ waitKey, wakeAt, ready, keepsReadyDelay }: Decision): Partial<Decision> {
  return { waitKey, wakeAt, keepsReadyDelay: ready ?? keepsReadyDelay };
}
