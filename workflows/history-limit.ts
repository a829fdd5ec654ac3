import { patched, workflowInfo } from '@temporalio/workflow';

/**
 * Whether to continue as new. The limits are far below Temporal's, because a worker replays the whole history of a
 * workflow that it has not cached. That takes about two milliseconds an event, and six replays must fit in a task's time.
 */
export function hasOutgrown(mostEvents: number, inFirstRelease = Infinity): boolean {
  const { continueAsNewSuggested, historyLength } = workflowInfo();
  const limit = historyLength > mostEvents && patched('shorter-histories') ? mostEvents : inFirstRelease;
  return continueAsNewSuggested || historyLength > limit;
}
