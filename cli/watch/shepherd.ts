// Hands pull requests over and follows them.
import type { Environment } from '../../core/api/endpoints.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import type { Settings } from '../../core/model/settings.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { workflowUrl, type TemporalAccess } from '../../worker/temporal/index.ts';
import type { Handoff } from '../../workflows/contract.ts';
import { hosting } from '../instance/hosting.ts';
import type { Interruption } from '../terminal/interruption.ts';
import { note } from '../terminal/output.ts';
import type { Followed } from './follow.ts';
import type { Printer } from './printer.ts';

export interface Errand {
  env: Environment;
  settings: Settings;
  refs: PullRequestRef[];
  handoff: Handoff;
  printer: Printer;
}

/** Starts each workflow, or gives the running one these settings and a new lease of life. */
export async function handOver(
  access: TemporalAccess,
  { refs, handoff, printer }: Errand,
  taskQueue: string,
): Promise<void> {
  const { configureSignal, PULL_REQUEST_WORKFLOW, pullRequestStart } = await import('../../workflows/contract.ts');
  for (const ref of refs) {
    const start = pullRequestStart({ ref, enrolment: 'request', handoff }, taskQueue);
    const { workflowId, signaledRunId } = await access.client.workflow.signalWithStart(PULL_REQUEST_WORKFLOW, {
      ...start,
      signal: configureSignal,
      signalArgs: [handoff],
    });
    printer.started(pullRequestName(ref), workflowUrl(access, workflowId, signaledRunId));
  }
}

/** `conclude` gives the exit code once all are settled, or null to go on following. */
export async function shepherd(
  errand: Errand,
  interruption: Interruption,
  conclude: (states: PullRequestState[], access: TemporalAccess) => Promise<number | null>,
): Promise<number> {
  const { env, settings, refs, printer } = errand;
  const since = Date.now();
  let all: Followed[] | undefined;

  async function followToTheEnd(access: TemporalAccess, signal: AbortSignal): Promise<number> {
    const { follow, toFollow } = await import('./follow.ts');
    all ??= refs.map(toFollow);
    for (;;) {
      const code = await conclude(await follow(all, { access, printer, since, signal }), access);
      if (code !== null) return code;
    }
  }

  return hosting({
    env,
    settings,
    refs,
    // Before the worker starts, so that a workflow which has slept past its expiry is renewed and not ended.
    prepare: (access, taskQueue) => handOver(access, errand, taskQueue),
    run: (access, lost) =>
      Promise.race([
        followToTheEnd(access, lost),
        interruption.exitCode.then((code) => {
          if (!lost.aborted) note(access.role === 'guest' ? NO_LONGER_FOLLOWING : PAUSED);
          return code;
        }),
      ]),
  });
}

const PAUSED = '\nInterrupted. Nothing is lost: run the same command again to resume.';
const NO_LONGER_FOLLOWING = '\nNo longer following. The running instance goes on; `pr-shepherd stop` ends that.';

/** For several pull requests, what needs a person most. */
export function exitCodeOf(states: PullRequestState[]): number {
  const codeOf = ({ escalation, outcome }: PullRequestState): number =>
    escalation ? 3 : outcome === 'closed' || outcome === 'stopped' || outcome === 'expired' ? 2 : 0;
  return Math.max(...states.map(codeOf));
}
