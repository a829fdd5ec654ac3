// How an activity's work meets Temporal: heartbeats, cancellation and failures.
import { Context } from '@temporalio/activity';
import { ApplicationFailure } from '@temporalio/common';
import { messageOf } from '../core/basics/errors.ts';
import { GitHubError } from '../core/api/github-error.ts';
import { redactSecrets } from '../core/basics/secrets.ts';
import { oneLine } from '../core/basics/text.ts';
import type { ActivityContext } from './context.ts';
import { RemoteError } from './git/remote.ts';
import { startHeartbeats } from './heartbeats.ts';
import type { Trouble } from './pull-request/types.ts';

/** Runs `work` with heartbeats. A failure keeps its message and loses its stack, which a history has no room for. */
export async function running<Result>(
  { log, temporal }: Pick<ActivityContext, 'log' | 'temporal'>,
  work: (signal: AbortSignal) => Promise<Result>,
  progress: () => Trouble = () => ({}),
): Promise<Result> {
  const activity = Context.current();
  const { activityType, isLocal, workflowExecution } = activity.info;
  const stopHeartbeats = isLocal ? undefined : startHeartbeats(activity, temporal, progress);
  try {
    return await work(activity.cancellationSignal);
  } catch (error) {
    const isGitHubs = error instanceof GitHubError;
    const message = oneLine(redactSecrets(messageOf(error)), 1000);
    const where = { workflow: workflowExecution?.workflowId, activity: activityType };
    const wasCancelled = activity.cancellationSignal.aborted;
    if (!wasCancelled) log.warn({ ...where, ...(!isGitHubs && { err: error }) }, message);
    const trouble: Trouble = {
      ...progress(),
      wasCancelled,
      kind: isGitHubs ? error.kind : error instanceof RemoteError ? error.kind : 'error',
      ...(isGitHubs && error.retryAt && { retryMs: error.retryAt - Date.now() }),
    };
    const failure = ApplicationFailure.create({
      message,
      type: isGitHubs ? error.kind : 'error',
      details: [trouble],
      category: 'BENIGN',
    });
    failure.stack = '';
    throw failure;
  } finally {
    stopHeartbeats?.();
  }
}
