// Before the agent: does each failed check's step fail here too, and can a tool mend it?
import { oneLine } from '../../core/basics/text.ts';
import { findDifference } from '../../core/ci/reproduce/compare.ts';
import { stepKey } from '../../core/ci/reproduce/step.ts';
import type { LocalStep } from '../../core/ci/reproduce/types.ts';
import { describeFailure } from './installation.ts';
import type { Mender } from './mender.ts';
import type { CheckFailure, FixPlan } from './plan.ts';
import type { ScriptRun } from './run-script.ts';
import type { Workbench } from './workbench.ts';

const MAX_DISTINCT_STEPS = 5;
const NOT_FOUND_CODES = [126, 127];

export type Reproduction = { failure: CheckFailure } & (
  | { outcome: 'fails' | 'mended' | 'passes'; step: LocalStep }
  | { outcome: 'unproven'; step: LocalStep | null; reason: string }
);

export function shortCommand({ command }: LocalStep): string {
  return oneLine(
    command.replace(/\\?\n/g, (end) => (end === '\n' ? '; ' : ' ')),
    120,
  );
}

export async function reproduceAll(
  workbench: Workbench,
  failing: FixPlan['failing'],
  tree: string,
  timeoutMs: number,
): Promise<Reproduction[]> {
  const runs = new Map<string, ScriptRun>();
  const found: Reproduction[] = [];
  for (const { failure, step } of failing) {
    if ('reason' in step) {
      found.push({ failure, outcome: 'unproven', step: null, reason: step.reason });
      continue;
    }
    const key = stepKey(step);
    if (!runs.has(key) && runs.size < MAX_DISTINCT_STEPS) runs.set(key, await workbench.tryStep(tree, step, timeoutMs));
    const ran = runs.get(key);
    const reason = ran ? whyUnlike(failure, step, ran) : `more than ${MAX_DISTINCT_STEPS} steps failed`;
    if (reason) found.push({ failure, outcome: 'unproven', step, reason });
    else found.push({ failure, outcome: ran?.code === 0 ? 'passes' : 'fails', step });
  }
  return found;
}

function whyUnlike({ excerpt }: CheckFailure, step: LocalStep, ran: ScriptRun): string | null {
  if (ran.code === 0) return null;
  const lacksProgram = NOT_FOUND_CODES.includes(ran.code ?? 0) && !excerpt.includes(`exit code ${ran.code}`);
  if (ran.code === null || lacksProgram) return `it cannot run here: ${describeFailure(shortCommand(step), ran)}`;
  const difference = findDifference(excerpt, ran.output);
  return difference && `"${shortCommand(step)}" fails here for another reason than in CI (${oneLine(difference, 140)})`;
}

export async function mendAll(
  mender: Mender,
  reproductions: Reproduction[],
  start: string,
  timeoutMs: number,
): Promise<{ tree: string; reproductions: Reproduction[] }> {
  let tree = start;
  const isMended = new Map<string, boolean>();
  for (const { outcome, step } of reproductions) {
    if (outcome !== 'fails' || isMended.has(stepKey(step))) continue;
    const mended = await mender.mend(tree, step, timeoutMs);
    isMended.set(stepKey(step), mended !== null);
    tree = mended ?? tree;
  }
  const updated = reproductions.map((one): Reproduction =>
    one.outcome === 'fails' && isMended.get(stepKey(one.step)) ? { ...one, outcome: 'mended' } : one,
  );
  return { tree, reproductions: updated };
}
