// Makes a wide outage one notification, and not one for each pull request.
import { WithStartWorkflowOperation } from '@temporalio/client';
import { SECOND } from '../../core/basics/duration.ts';
import type { FailedStep } from '../../core/model/stalls.ts';
import { OUTAGE_WORKFLOW, outageUpdate, type OutageReport } from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';

const PATIENCE_MS = 10 * SECOND;

/** The causes that hold up many pull requests at once, with the name of their outage. */
const SHARED: Partial<Record<FailedStep['kind'], string>> = {
  auth: 'credential',
  transient: 'github',
  'too-heavy': 'github',
  'rate-limit': 'rate-limit',
  'usage-limit': 'agent',
};

export function isSharedCause(kind: FailedStep['kind']): boolean {
  return kind in SHARED;
}

/** Whether the reporter is the one to notify. `scope` names an outage whose cause is not a shared one. */
export function reportOutage(
  { temporal, taskQueue }: Pick<ActivityContext, 'temporal' | 'taskQueue'>,
  { kind, scope }: { kind: FailedStep['kind']; scope: string },
  report: OutageReport,
): Promise<boolean> {
  const startWorkflowOperation = new WithStartWorkflowOperation(OUTAGE_WORKFLOW, {
    workflowId: `outage:${taskQueue}:${SHARED[kind] ?? `${kind}:${scope}`}`,
    taskQueue,
    workflowIdConflictPolicy: 'USE_EXISTING',
  });
  const send = (): Promise<boolean> =>
    temporal.workflow.executeUpdateWithStart(outageUpdate, { args: [report], startWorkflowOperation });
  // Two notifications are better than none.
  return temporal.withDeadline(Date.now() + PATIENCE_MS, send).catch(() => true);
}
