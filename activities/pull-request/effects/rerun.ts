import type { Rerun } from '../../../core/model/decision.ts';
import { withHead, type Memory } from '../../../core/model/memory.ts';
import { afterRerun } from '../../../core/remember/after-effect.ts';
import { list } from '../../../core/basics/text.ts';
import { readRun, rerun } from '../../../github/ci/actions.ts';
import type { Done, Step } from './step.ts';

export async function rerunChecks(step: Step, runs: Rerun[]): Promise<Done> {
  let { memory } = step.situation;
  const spent: string[] = [];
  for (const run of runs) {
    const next = await rerunOne(step, memory, run);
    if (!next) spent.push(...run.checks.map(({ name }) => name));
    memory = next ?? withHead(memory, { spentRuns: [...(memory.head?.spentRuns ?? []), run.runId] });
  }
  return {
    memory,
    ...(spent.length > 0 && { note: `GitHub will not rerun ${list(spent)}, so it counts as a real failure.` }),
  };
}

/** Null when GitHub will never rerun it. */
async function rerunOne({ situation, client, signal }: Step, memory: Memory, run: Rerun): Promise<Memory | null> {
  const { pr, checks } = situation;
  const check = checks.failing.find(({ id }) => id === run.checks[0]?.id);
  // The rollup lags, and an earlier request whose answer was lost may have started it, or even seen it pass.
  const { status, conclusion } = await readRun(client, pr.ref, run.runId, { signal });
  if (status === 'COMPLETED' && conclusion !== 'SUCCESS') {
    const answer = await rerun(client, pr.ref, run.runId, { failedOnly: !check?.isWholeRun, signal });
    if (answer === 'refused') return null;
  }
  return afterRerun(memory, run, check?.url, Date.now());
}
