import { agentQueue, TASK_QUEUE } from '../../workflows/contract.ts';
import { timeOf, type HistoryEvent, type Run } from '../rig/histories.ts';
import type { Kill } from './storm.ts';

export interface Takeover {
  run: Run;
  kill: Kill;
  /** From the kill until the workflow ran again. */
  ms: number;
}

/** One for each quick step that a killed worker had begun, slowest first. */
export function takeoversIn(runs: Run[], kills: Kill[]): Takeover[] {
  const all = runs.flatMap((run) =>
    run.events.flatMap((event, index) => {
      const kill = killBehind(event, run.events, kills);
      const resumed = kill && run.events.slice(index).find((later) => later.workflowTaskCompletedEventAttributes);
      return resumed ? [{ run, kill, ms: timeOf(resumed) - kill.at }] : [];
    }),
  );
  return all.toSorted((a, b) => b.ms - a.ms);
}

function killBehind(event: HistoryEvent, events: HistoryEvent[], kills: Kill[]): Kill | undefined {
  const withId = (id: unknown): HistoryEvent | undefined => events[Number(id) - 1];

  // Of an activity that Temporal retries, a history holds only the last attempt, and not who made the one before.
  const retried = event.activityTaskStartedEventAttributes;
  const scheduled = retried?.lastFailure?.timeoutFailureInfo && withId(retried.scheduledEventId);
  if (scheduled) return kills.find(({ at }) => at >= timeOf(scheduled) && at <= timeOf(event));

  const timedOut = event.activityTaskTimedOutEventAttributes ?? event.workflowTaskTimedOutEventAttributes;
  if (
    withId(timedOut?.scheduledEventId)?.activityTaskScheduledEventAttributes?.taskQueue?.name === agentQueue(TASK_QUEUE)
  )
    return;
  const started = withId(timedOut?.startedEventId);
  const identity = (started?.activityTaskStartedEventAttributes ?? started?.workflowTaskStartedEventAttributes)
    ?.identity;
  return kills.find(({ pid }) => identity?.includes(`:${pid}@`));
}
