// One run of `iterate`: read, decide, do what needs no caller, and remember.
import type { Assessment } from '../../../core/assess.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import { beforeEffect } from '../../../core/remember/before-effect.ts';
import { type Memory, withHead } from '../../../core/model/memory.ts';
import { withObstacle } from '../../../core/remember/after-effect.ts';
import { observe } from '../../../core/observe.ts';
import type { Snapshot } from '../../../core/model/snapshot.ts';
import { warn } from '../../terminal/output.ts';
import { type LocalHead, readLocalHead } from '../checkout.ts';
import { type Diagnoses, openDiagnoses } from '../diagnoses.ts';
import { readFresh } from '../read.ts';
import { resolveOutdated } from '../resolve/close.ts';
import { callerPolicy, type Session } from '../session.ts';
import { loadState, saveState, type State } from '../state.ts';
import { countAssignment, countPush } from './attempts.ts';
import { assessDiagnosed } from './diagnosed.ts';
import { cancelFailedRuns, perform } from './effects.ts';
import { actionFields } from './action-fields.ts';
import { type IterateResult, toResult } from './result.ts';

export interface TickOptions {
  autoRerun: boolean;
  autoCancelActionable: boolean;
  /** Unix seconds. */
  lastPushTime?: number;
}

interface Tick {
  session: Session;
  options: TickOptions;
  pr: Snapshot;
  diagnoses: Diagnoses;
  handedOver: State['handedOver'];
}

export async function runTick(session: Session, options: TickOptions): Promise<IterateResult> {
  const mayCoolDown = session.settings.iterate.cooldownMs > 0;
  const [pr, local] = await Promise.all([readFresh(session), mayCoolDown ? readLocalHead(session.place) : null]);
  const { memory, handedOver } = countPush(loadState(session), pr.head.sha);
  const tick = { session, options, pr, handedOver, diagnoses: openDiagnoses(session) };
  return act(tick, withCallersPush(tick, memory, local));
}

/** The caller knows of a push before GitHub shows it, so the cooldown also counts from what the caller knows. */
function withCallersPush({ session, options, pr }: Tick, memory: Memory, local: LocalHead | null): Memory {
  const now = Date.now();
  const times = [(options.lastPushTime ?? 0) * 1000, local?.branch === pr.head.name ? local.committedAt : 0];
  const pushedAt = Math.max(0, ...times.filter((time) => time <= now));
  if (pushedAt === 0) return memory;
  const observed = observe(pr, memory, callerPolicy(session.settings), now);
  return withHead(observed.memory, { since: Math.max(observed.head.since, pushedAt) });
}

async function act(tick: Tick, remembered: Memory): Promise<IterateResult> {
  const { session, options, pr, diagnoses, handedOver } = tick;
  const assessment = await assessDiagnosed(session, pr, remembered, diagnoses);
  const { decision, situation } = assessment;
  const { effect } = decision;
  if (!effect) return conclude(tick, assessment);
  if (effect.kind === 'rerun' && !options.autoRerun) {
    const reason = `--no-auto-rerun leaves this step to you. ${decision.reason}`;
    return conclude(tick, { situation, decision: { action: 'wait', reason } });
  }

  const intent = beforeEffect(situation.memory, effect, Date.now());
  saveState(session, { memory: intent, handedOver });
  try {
    const step = { situation: { ...situation, memory: intent }, client: session.client };
    const { memory, fields, note } = await perform(step, effect);
    saveState(session, { memory, handedOver });
    if (!fields) return await act(tick, memory);
    await tidy(session, assessment);
    return toResult(situation, { ...decision, reason: note ?? decision.reason }, fields, diagnoses);
  } catch (error) {
    if (!isGitHubError(error, 'forbidden')) throw error;
    // The obstacle is not saved, so the next run tries again and a mended token clears it.
    const refused = await assessDiagnosed(session, pr, withObstacle(intent, 'write-refused', error.message), diagnoses);
    return toResult(refused.situation, refused.decision, await actionFields(session, refused, diagnoses), diagnoses);
  }
}

async function conclude(
  { session, options, diagnoses, handedOver }: Tick,
  assessment: Assessment,
): Promise<IterateResult> {
  const { decision, situation } = assessment;
  const { work } = decision;
  const resolvedIds = await tidy(session, assessment);
  const step = { situation, client: session.client };
  const cancelledRuns = work && options.autoCancelActionable ? await cancelFailedRuns(step, work) : [];
  const fields = await actionFields(session, assessment, diagnoses, { resolvedIds, cancelledRuns });
  saveState(session, work ? countAssignment(situation, work, handedOver) : { memory: situation.memory, handedOver });
  return toResult(situation, decision, fields, diagnoses);
}

async function tidy(session: Session, { decision, situation }: Assessment): Promise<string[]> {
  const isHandsOff = decision.action === 'cooldown' || decision.outcome === 'stopped';
  if (isHandsOff || !session.settings.actions.autoResolveOutdated) return [];
  const { resolvedThreads, errors } = await resolveOutdated(session, situation);
  for (const error of errors) warn(`An outdated thread was not resolved. ${error}`);
  return resolvedThreads;
}
