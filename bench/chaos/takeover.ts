import { agentQueue, TASK_QUEUE } from '../../workflows/contract.ts';
import { timeOf, type HistoryEvent, type Run } from '../rig/histories.ts';
import type { Kill } from './storm.ts';

/** For each quick step that a killed worker had begun: the time from the kill until its workflow ran again. */
export function takeoversMs(runs: Run[], kills: Kill[]): number[] {
  return runs.flatMap(({ events }) =>
    events.flatMap((event, index) => {
      const kill = killBehind(event, events, kills);
      const resumed = kill && events.slice(index).find((later) => later.workflowTaskCompletedEventAttributes);
      return resumed ? [timeOf(resumed) - kill.at] : [];
    }),
  );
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
