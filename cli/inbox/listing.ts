// Every pull request, from Temporal's index alone.
import type { WorkflowExecutionInfo } from '@temporalio/client';
import { standingOf } from '../../core/report/report.ts';
import { workflowUrl, type TemporalAccess } from '../../worker/temporal/index.ts';
import { HEADLINE_MEMO, SEARCH_ATTRIBUTES, type Headline } from '../../workflows/contract.ts';
import { recentRuns } from '../instance/workflows.ts';
import type { IndexRow } from './shapes.ts';

const BY_NAME = new Intl.Collator('en', { numeric: true });

export async function listRows(access: TemporalAccess, sinceMs: number): Promise<IndexRow[]> {
  const runs = await recentRuns(access, Math.max(0, Date.now() - sinceMs));
  // Of a pull request that was handed over twice, the later run.
  const latest = new Map(runs.map((run) => [run.workflowId, run]));
  return [...latest.values()].map((run) => rowOf(access, run)).toSorted((a, b) => BY_NAME.compare(a.pr, b.pr));
}

function rowOf(access: TemporalAccess, run: WorkflowExecutionInfo): IndexRow {
  const { workflowId, runId, status, memo = {}, typedSearchAttributes: indexed } = run;
  const headline = memo[HEADLINE_MEMO] as Headline | undefined;
  const phase = indexed.get(SEARCH_ATTRIBUTES.phase);
  const isRunning = status.name === 'RUNNING';
  const standing = standingOf({
    escalation: isRunning && phase === 'escalated',
    problem: isRunning && headline?.isHeldUp,
    // One that was terminated could not say so.
    outcome: headline?.outcome ?? (isRunning ? null : 'stopped'),
    phase: isRunning && phase === 'ready' ? 'ready' : 'watching',
  });
  return {
    workflowId,
    pr: headline?.pr ?? workflowId.split('/').slice(-2).join('/'),
    title: headline?.title ?? null,
    author: indexed.get(SEARCH_ATTRIBUTES.author) ?? null,
    standing,
    revision: JSON.stringify([runId, status.name, phase, standing, memo['wokenAt']]),
    webUrl: workflowUrl(access, workflowId, runId),
  };
}
