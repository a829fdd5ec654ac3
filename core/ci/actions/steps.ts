// What a job's steps show of its purpose.
import type { JobStep, WorkflowJob } from './model.ts';

export function checksOutCode({ steps, uses }: WorkflowJob): boolean {
  return (
    uses !== null ||
    steps.some((step) => /checkout/i.test(step.uses ?? '') || /\bgit (clone|fetch)\b/.test(step.run ?? ''))
  );
}

/** Whether its condition, its environment or any of its steps has this in it. */
export function mentions(job: WorkflowJob, pattern: RegExp): boolean {
  return pattern.test(JSON.stringify([job.if, job.env, job.with, job.steps]));
}

export function failsOnPurpose(step: JobStep): boolean {
  const script = step.run ?? step.with.script;
  return typeof script === 'string' && /\bexit [1-9]|\bsetFailed\(|^false$/m.test(script);
}

/** It is there to turn its condition, or the results of other jobs, into a check. */
export function onlyPassesJudgement(job: WorkflowJob): boolean {
  return !checksOutCode(job) && job.steps.some(failsOnPurpose);
}

/** It sums up the jobs that it needs. */
export function isGate(job: WorkflowJob): boolean {
  const readsResults = /needs\.(\*|[\w-]+)\.result|toJSON\(needs/i.test(JSON.stringify([job.env, job.steps]));
  const getsCode = checksOutCode(job) || job.steps.some(({ uses }) => uses?.includes('download-artifact'));
  return job.needs.length > 0 && (readsResults || !getsCode);
}

const CHORE_ACTIONS =
  /label|milestone|assign|paths-filter|changed-files|skip-duplicate|semantic-pull-request|pr-title|commitlint|\bcla\b|\bdco\b|contributor-assistant|first-interaction|fetch-metadata|dependency-review|claude-code-action|pr-agent/i;

/** It labels, reviews, judges the title or works out which files changed, and runs nothing else. */
export function onlyDoesChores({ steps }: WorkflowJob): boolean {
  const own = steps.filter(({ uses }) => !uses?.startsWith('actions/checkout'));
  return own.length > 0 && own.every(({ uses }) => CHORE_ACTIONS.test(uses ?? ''));
}
