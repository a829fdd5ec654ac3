import { assess, type Assessment } from '../../../core/assess.ts';
import type { Memory } from '../../../core/model/memory.ts';
import type { Snapshot } from '../../../core/model/snapshot.ts';
import type { Diagnoses } from '../diagnoses.ts';
import { callerPolicy, type Session } from '../session.ts';

/** Reading logs is a step of its own for a workflow, but a caller wants the decision that follows it. */
export async function assessDiagnosed(
  session: Session,
  pr: Snapshot,
  memory: Memory,
  diagnoses: Diagnoses,
): Promise<Assessment> {
  const policy = callerPolicy(session.settings);
  const first = assess(pr, memory, policy, Date.now());
  const { decision, situation } = first;
  if (decision.effect?.kind !== 'diagnose') return first;

  const { diagnose, diagnoseCheck } = await import('../../../activities/pull-request/effects/diagnose.ts');
  await diagnoses.read(situation);
  const done = await diagnose(
    { situation, client: session.client },
    decision.effect.checkIds,
    [],
    async (step, check) => diagnoses.of(check) ?? diagnoseCheck(step, check),
  );
  return assess(pr, done.memory, policy, Date.now());
}
