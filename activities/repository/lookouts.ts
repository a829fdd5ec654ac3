// A worker's lookouts, one for each polled repository: see core/repository/lookout.ts. They hold nothing that is not
// also in a workflow, so losing one costs only time.
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../core/basics/duration.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { REPOSITORY_WORKFLOW, sweepSignal } from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';

const SIGNAL_TIMEOUT_MS = 3 * SECOND;

export interface Shift {
  periodMs: number;
  /** The workflow itself sweeps at the end of the last. */
  periods: number;
  findsNews: () => Promise<boolean>;
}

export class Lookouts {
  private readonly context: Pick<ActivityContext, 'temporal' | 'log' | 'taskQueue'>;
  private readonly posted = new Map<string, AbortController>();
  private isClosed = false;

  constructor(context: Lookouts['context']) {
    this.context = context;
  }

  /** False when the worker is stopping. */
  post(workflowId: string, shift: Shift): boolean {
    if (this.isClosed) return false;
    this.dismiss(workflowId);
    const own = new AbortController();
    this.posted.set(workflowId, own);
    void this.stand(workflowId, shift, own.signal);
    return true;
  }

  dismiss(workflowId: string): void {
    this.posted.get(workflowId)?.abort();
    this.posted.delete(workflowId);
  }

  /** For a worker that starts: it may be the successor of one that was killed, and whose lookouts are still relied on. */
  async takeOver(): Promise<void> {
    const { temporal, taskQueue, log } = this.context;
    const query = `WorkflowType = '${REPOSITORY_WORKFLOW}' AND ExecutionStatus = 'Running'`;
    try {
      for await (const found of temporal.workflow.list({ query })) {
        if (this.isClosed) return;
        if (found.taskQueue === taskQueue && !this.posted.has(found.workflowId)) await this.call(found.workflowId);
      }
    } catch (error) {
      if (!this.isClosed) log.info({ reason: messageOf(error) }, 'Could not list the repositories to take over');
    }
  }

  /** Tells the workflows, so that another worker goes on at once. */
  async close(): Promise<void> {
    this.isClosed = true;
    const workflowIds = [...this.posted.keys()];
    for (const workflowId of workflowIds) this.dismiss(workflowId);
    await Promise.all(workflowIds.map((workflowId) => this.call(workflowId)));
  }

  private async stand(workflowId: string, { periodMs, periods, findsNews }: Shift, over: AbortSignal): Promise<void> {
    const endsAt = Date.now() + (periods - 0.5) * periodMs;
    let hasNews = false;
    for (let dueAt = Date.now() + periodMs; dueAt < endsAt; dueAt = Math.max(dueAt + periodMs, Date.now())) {
      await sleep(Math.max(0, dueAt - Date.now()), undefined, { signal: over, ref: false }).catch(() => {});
      if (over.aborted) return;
      // A failure is news: the workflow waits it out, and tells people if it lasts.
      hasNews ||= await findsNews().catch(() => true);
      if (over.aborted) return;
      if (hasNews && (await this.call(workflowId))) break;
    }
    if (!over.aborted) this.posted.delete(workflowId);
  }

  private async call(workflowId: string): Promise<boolean> {
    const { temporal, log } = this.context;
    try {
      const handle = temporal.workflow.getHandle(workflowId);
      await temporal.withDeadline(Date.now() + SIGNAL_TIMEOUT_MS, () => handle.signal(sweepSignal));
      return true;
    } catch (error) {
      log.debug({ workflow: workflowId, reason: messageOf(error) }, 'Could not ask for a sweep');
      return false;
    }
  }
}
