// `watch --until-action`: the workflow does the waiting, and the caller is told only what `iterate` would tell it.
import { setTimeout as pause } from 'node:timers/promises';
import { SECOND } from '../../core/basics/duration.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { isGitHubError } from '../../core/api/github-error.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import { memoryQuery, wakeSignal } from '../../workflows/contract.ts';
import { findWorkflow } from '../instance/workflows.ts';
import { onInterruption } from '../terminal/interruption.ts';
import { reportToCaller } from '../one-shot/iterate/report-to-caller.ts';
import { warn, type Format } from '../terminal/output.ts';
import { shepherd, type Errand } from './shepherd.ts';

const FIRST_PAUSE_MS = SECOND / 4;
const LONGEST_PAUSE_MS = 5 * SECOND;

export function untilAction(errand: Errand, ref: PullRequestRef, format: Format): Promise<number> {
  let misses = 0;

  async function conclude(_settled: PullRequestState[], access: TemporalAccess): Promise<number | null> {
    const { handle, state } = await findWorkflow(access, ref);
    const outcome = state.outcome ?? (state.parked ? 'ready' : null);
    const memory = await handle.query(memoryQuery);
    const report = await reportToCaller({ ref, settings: errand.settings, format, memory, outcome }).catch(waitOut);
    if (report) return report.exitCode;

    // The work went away between the workflow's read and ours, or ours failed.
    if (!state.outcome) await handle.signal(wakeSignal).catch(() => {});
    await pause(Math.min(FIRST_PAUSE_MS * 2 ** misses++, LONGEST_PAUSE_MS));
    return null;
  }

  return shepherd(errand, onInterruption(), conclude);
}

/** Exit code 1 means "fix this" to the caller, so an outage must not end the wait. */
function waitOut(error: unknown): null {
  if (!isGitHubError(error, 'transient', 'too-heavy', 'rate-limit')) throw error;
  warn(`${messageOf(error)} Trying again.`);
  return null;
}
