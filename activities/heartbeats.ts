// Temporal bills each heartbeat, and an activity learns of its cancellation only from the answer to one. Describing a
// workflow is free, so that is done often, and a heartbeat is sent when it shows a reason, or when one is due.
import type { Context } from '@temporalio/activity';
import type { Client } from '@temporalio/client';
import { SECOND } from '../core/basics/duration.ts';
import type { Trouble } from './pull-request/types.ts';

/** How long an agent may outlive a push or a `stop`. */
export const PULSE_MS = SECOND;
/** Temporal's `PENDING_ACTIVITY_STATE_STARTED`. */
const STARTED = 2;

/** Gives the function that stops them. */
export function startHeartbeats(activity: Context, temporal: Client, progress: () => Trouble): () => void {
  const { activityId, workflowExecution, heartbeatTimeoutMs = 0 } = activity.info;
  let last = { at: Date.now(), runs: 0 };
  let isAsking = false;
  let isOver = false;

  function beat(): void {
    if (isOver || activity.cancellationSignal.aborted) return;
    const details = progress();
    last = { at: Date.now(), runs: details.usage?.runs ?? 0 };
    activity.heartbeat(details);
  }

  async function isStillWanted(): Promise<boolean> {
    if (!workflowExecution) return true;
    const handle = temporal.workflow.getHandle(workflowExecution.workflowId, workflowExecution.runId);
    const { status, raw } = await temporal.withDeadline(Date.now() + 5 * PULSE_MS, () => handle.describe());
    const own = raw.pendingActivities?.find((pending) => pending.activityId === activityId);
    return status.name === 'RUNNING' && Number(own?.state) === STARTED;
  }

  async function pulse(): Promise<void> {
    // A run must count against the budget even if this worker dies in the next moment.
    const hasNewRun = (progress().usage?.runs ?? 0) !== last.runs;
    if (hasNewRun || Date.now() - last.at >= (heartbeatTimeoutMs - PULSE_MS) / 2) return beat();
    if (isAsking) return;
    isAsking = true;
    if (!(await isStillWanted().catch(() => false))) beat();
    isAsking = false;
  }

  const timer = setInterval(() => void pulse(), PULSE_MS);
  return () => {
    isOver = true;
    clearInterval(timer);
  };
}
