// Finding pull-request workflows, and asking them.
import { WorkflowNotFoundError, type WorkflowExecutionInfo, type WorkflowHandle } from '@temporalio/client';
import { SECOND } from '../../core/basics/duration.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { workflowUrl, type TemporalAccess } from '../../worker/temporal/index.ts';
import { PULL_REQUEST_WORKFLOW, pullRequestWorkflowId, stateQuery } from '../../workflows/contract.ts';

const QUERY_TIMEOUT_MS = 30 * SECOND;

export const RUNNING = `WorkflowType = '${PULL_REQUEST_WORKFLOW}' AND ExecutionStatus = 'Running'`;

export interface FoundWorkflow {
  handle: WorkflowHandle;
  state: PullRequestState;
  webUrl: string | null;
}

function notShepherded(ref: PullRequestRef): Error {
  const name = pullRequestName(ref);
  return new Error(`${name} is not being shepherded. Hand it over with: pr-shepherd watch ${name}`);
}

/** A workflow that was terminated or cancelled from outside cannot say so itself. */
export async function stateOf(
  { client }: TemporalAccess,
  { workflowId, runId, status }: Pick<WorkflowExecutionInfo, 'workflowId' | 'runId' | 'status'>,
): Promise<PullRequestState> {
  const handle = client.workflow.getHandle(workflowId, status.name === 'RUNNING' ? undefined : runId);
  if (status.name === 'COMPLETED') return handle.result();
  const state = await client.withDeadline(Date.now() + QUERY_TIMEOUT_MS, () => handle.query(stateQuery));
  if (status.name === 'RUNNING' || status.name === 'CONTINUED_AS_NEW') return state;
  const reason = `The workflow was ${status.name.toLowerCase().replace('_', ' ')} in Temporal.`;
  return {
    ...state,
    phase: 'done',
    action: 'cancel',
    outcome: 'stopped',
    reason,
    escalation: null,
    problem: null,
    upToDate: true,
  };
}

/** The pull request's latest workflow, under whatever name its repository has now. */
export async function findWorkflow(access: TemporalAccess | null, ref: PullRequestRef): Promise<FoundWorkflow> {
  if (!access) throw notShepherded(ref);
  const seen = new Set<string>();
  for (let id = pullRequestWorkflowId(ref); ;) {
    const handle = access.client.workflow.getHandle(id);
    const info = await handle.describe().catch((error: unknown) => {
      throw error instanceof WorkflowNotFoundError ? notShepherded(ref) : error;
    });
    const state = await stateOf(access, info);
    seen.add(id);
    if (!state.movedTo || seen.has(state.movedTo))
      return { handle, state, webUrl: workflowUrl(access, id, info.runId) };
    id = state.movedTo;
  }
}

export async function listWorkflows({ client }: TemporalAccess, query: string): Promise<WorkflowExecutionInfo[]> {
  const found: WorkflowExecutionInfo[] = [];
  for await (const info of client.workflow.list({ query })) found.push(info);
  return found;
}

/** The runs that are open, or have ended since then, oldest first. */
export async function recentRuns(access: TemporalAccess, since: number): Promise<WorkflowExecutionInfo[]> {
  const isRecent = `ExecutionStatus = 'Running' OR CloseTime >= '${new Date(since).toISOString()}'`;
  const runs = await listWorkflows(access, `WorkflowType = '${PULL_REQUEST_WORKFLOW}' AND (${isRecent})`);
  // A run that continued as new has passed its timeline and its spending on.
  const lastRuns = runs.filter(({ status }) => status.name !== 'CONTINUED_AS_NEW');
  return lastRuns.toSorted((a, b) => a.startTime.getTime() - b.startTime.getTime());
}

/** A few at a time, because a worker may have to replay each one. */
export async function statesOf(access: TemporalAccess, infos: WorkflowExecutionInfo[]): Promise<PullRequestState[]> {
  const states: PullRequestState[] = [];
  for (let start = 0; start < infos.length; start += 10) {
    states.push(...(await Promise.all(infos.slice(start, start + 10).map((info) => stateOf(access, info)))));
  }
  return states;
}
