import { setMaxListeners } from 'node:events';
import { formatDuration } from '../../../core/basics/duration.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import type { Api } from '../github/api.ts';
import type { Inbox } from '../github/inbox.ts';
import type { CycleRecord, CycleSummary, PlannedCycle } from '../records.ts';
import type { Settings } from '../settings.ts';
import { runCycle } from './cycle.ts';
import { planLevels } from './plan.ts';
import { Recorder } from './recorder.ts';
import type { Workspace } from './workspace.ts';

const MAX_FAILURES_IN_A_ROW = 3;

interface Ramp {
  api: Api;
  settings: Settings;
  workspace: Workspace;
  inbox: Inbox | undefined;
  open: Set<number>;
  signal: AbortSignal;
  onCycle: (record: CycleRecord) => void;
}

/** Runs every level. It returns or throws only when no cycle is under way. */
export async function runRamp({ api, settings, workspace, inbox, open, onCycle, signal: outer }: Ramp): Promise<void> {
  const stop = new AbortController();
  const signal = AbortSignal.any([outer, stop.signal]);
  setMaxListeners(0, signal);
  let failuresInARow = 0;

  async function measure(plan: PlannedCycle): Promise<void> {
    const recorder = new Recorder(api, plan, signal);
    const name = `${workspace.prefix}${plan.cycle}`;
    const waiter = { recorder, settings, signal, name, inbox: plan.waitMode === 'webhook' ? inbox : undefined };
    let outcome: CycleSummary['outcome'] = 'completed';
    try {
      await runCycle(waiter, workspace, open);
      failuresInARow = 0;
    } catch (error) {
      outcome = signal.aborted ? 'interrupted' : 'failed';
      const willLast = isGitHubError(error, 'auth', 'forbidden', 'rate-limit');
      if (willLast || ++failuresInARow >= MAX_FAILURES_IN_A_ROW) stop.abort(error);
    }
    onCycle(recorder.finish(outcome));
  }

  for (const queue of planLevels(settings)) {
    const work = async (): Promise<void> => {
      for (let plan = queue.shift(); plan && !signal.aborted; plan = queue.shift()) await measure(plan);
    };
    const workers = Array.from({ length: queue[0]?.concurrency ?? 0 }, work);
    await Promise.all(workers.map((worker) => worker.catch((error: unknown) => stop.abort(error))));
    signal.throwIfAborted();
  }
}

export function describeCycle({
  cycle,
  concurrency,
  waitMode,
  outcome,
  totalMs,
  backoffMs,
  error,
}: CycleSummary): string {
  const backoff = backoffMs > 0 ? `, ${formatDuration(backoffMs)} of it backing off` : '';
  const line = `Cycle ${cycle} (${waitMode}, ${concurrency} at once) ${outcome} after ${formatDuration(totalMs)}${backoff}`;
  return error ? `${line} at ${error}` : line;
}
