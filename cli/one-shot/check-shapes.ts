// Checks as the JSON spells them.
import type { Check } from '../../core/ci/checks.ts';
import type { FailureKind } from '../../core/ci/diagnosis/types.ts';
import type { CheckDiagnosis } from './diagnoses.ts';

interface Details {
  summary?: string | undefined;
  workflowName?: string | undefined;
  jobName?: string | undefined;
  failedStep?: string | undefined;
  failureKind?: FailureKind | undefined;
  logExcerpt?: string | undefined;
}

export interface AgentCheck extends Details {
  name: string;
  conclusion: string | null;
  runId: string | null;
  detailsUrl: string | null;
}

export interface FullCheck extends AgentCheck {
  status: string;
  detailsUrl: string;
  event: string | null;
  category: 'passed' | 'failing' | 'in_progress' | 'skipped' | 'filtered';
}

export function agentCheck({ name, conclusion, run, url, summary }: Check, diagnosis?: CheckDiagnosis): AgentCheck {
  return {
    name,
    conclusion,
    runId: run && String(run.id),
    detailsUrl: url || null,
    summary: summary ?? undefined,
    workflowName: run?.workflowName,
    jobName: diagnosis?.jobName ?? undefined,
    failedStep: diagnosis?.failedStep ?? undefined,
    failureKind: diagnosis?.kind,
    logExcerpt: diagnosis?.excerpt || undefined,
  };
}

export function fullCheck(check: Check, category: FullCheck['category'], diagnosis?: CheckDiagnosis): FullCheck {
  const { status, url, run } = check;
  return { ...agentCheck(check, diagnosis), status, detailsUrl: url, event: run?.event ?? null, category };
}
