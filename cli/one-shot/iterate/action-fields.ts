// Turns a decision that needs no more effects into what the caller is told.
import type { Assessment } from '../../../core/assess.ts';
import { applicable, behindBaseAdvice, forkAdvice } from '../advice.ts';
import type { Diagnoses } from '../diagnoses.ts';
import type { Session } from '../session.ts';
import { describeEscalation } from './escalation.ts';
import { describeFix, type Tidied } from './fix.ts';
import type { ActionFields } from './result.ts';
import { gitCommands, updateScript } from './update-script.ts';

export async function actionFields(
  session: Session,
  { decision, situation }: Assessment,
  diagnoses: Diagnoses,
  tidied: Tidied = { resolvedIds: [], cancelledRuns: [] },
): Promise<ActionFields> {
  const { action, outcome, question, work } = decision;
  if (outcome) return { action: 'cancel', reason: outcome === 'ready' ? 'ready-delay-elapsed' : outcome };
  if (question) return { action: 'escalate', escalate: describeEscalation(situation, question) };
  if (action === 'rebase') {
    const shellScript = updateScript(await gitCommands(session, situation), situation.pr.head.sha);
    const reason = applicable(forkAdvice(situation), decision.reason, behindBaseAdvice(situation)).join(' ');
    return { action, rebase: { reason, shellScript } };
  }
  if (action === 'fix_code' && work) {
    await diagnoses.read(situation);
    const fix = await describeFix(session, situation, work, { ...tidied, diagnoses });
    const instructions = applicable(forkAdvice(situation), ...fix.instructions);
    return { action, cancelled: tidied.cancelledRuns.map(String), fix: { ...fix, instructions } };
  }
  return { action: action === 'cooldown' ? action : 'wait' };
}
