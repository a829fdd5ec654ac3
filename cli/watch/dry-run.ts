import { createPullRequestReader } from '../../activities/pull-request/read.ts';
import { diagnose } from '../../activities/pull-request/effects/diagnose.ts';
import type { Brief } from '../../activities/pull-request/types.ts';
import { newMemory } from '../../core/model/memory.ts';
import { pullRequestName } from '../../core/model/refs.ts';
import { plain } from '../../core/basics/text.ts';
import type { GitHub } from '../../github/client.ts';
import { note, type Format } from '../terminal/output.ts';
import type { Errand } from './shepherd.ts';

/** "It would wait a little" is not what anybody is asking. */
const NO_PAUSES = { iterate: { cooldownMs: 0 }, agent: { debounceMs: 0 } };

/** Reads and decides in this process. No workflow is started, so nothing can act later either. */
export async function dryRun({ refs, settings, handoff }: Errand, github: GitHub, format: Format): Promise<number> {
  const read = createPullRequestReader({ github, settings });
  const { signal } = new AbortController();
  let exitCode = 0;
  for (const ref of refs) {
    const flags = { ...handoff.flags, ...NO_PAUSES };
    const brief: Brief = { ref, enrolment: 'request', handoff: { ...handoff, flags }, memory: newMemory(Date.now()) };
    let { decision, situation } = await read(brief, signal);
    if (decision.effect?.kind === 'diagnose') {
      const { memory } = await diagnose({ situation, client: github.for(ref) }, decision.effect.checkIds);
      ({ decision, situation } = await read({ ...brief, memory }, signal));
    }
    const { action, reason, question, outcome } = decision;
    const event = {
      type: 'action',
      dryRun: true,
      pr: pullRequestName(ref),
      action,
      reason,
      headSha: situation.pr.head.sha,
    };
    const details = question?.details.map(({ text }) => `\n  - ${text}`).join('') ?? '';
    const line =
      format === 'json'
        ? JSON.stringify({ ...event, triggers: question?.triggers })
        : plain(`${event.pr}  ${action}  ${reason}${details}`);
    process.stdout.write(`${line}\n`);
    exitCode = Math.max(exitCode, question ? 3 : outcome === 'closed' || outcome === 'stopped' ? 2 : 0);
  }
  note('This was a dry run: nothing was written.');
  return exitCode;
}
