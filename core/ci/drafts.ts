// The ways in which CI passes over a draft: it skips jobs or their tests, or has a gate that fails on purpose.
import type { CheckRow, Snapshot, WorkflowRun } from '../model/snapshot.ts';
import { githubContext, predictJob, scopeWithin } from './actions/conditions.ts';
import { holds } from './actions/expressions.ts';
import { dependsOn, type JobSource, type SourceFinder } from './actions/jobs.ts';
import type { JobStep, Prediction, YamlMap } from './actions/model.ts';
import { checksOutCode, failsOnPurpose, mentions } from './actions/steps.ts';
import { hasFailed, isSameWorkflow, wasSkipped } from './rows.ts';

export const DRAFT_CONDITION = /pull_request\.draft/;

type Contrast = Record<'draft' | 'ready', Prediction>;

function contrast(pr: Snapshot, event: string, predict: (github: YamlMap) => Prediction): Contrast {
  const when = (isDraft: boolean): Prediction => predict(githubContext({ ...pr, isDraft }, event));
  return { draft: when(true), ready: when(false) };
}

function isReadyOnly({ draft, ready }: Contrast): boolean {
  return draft === 'will-not' && ready !== 'will-not';
}

export function skipsDrafts(pr: Snapshot, source: JobSource, event = 'pull_request'): boolean {
  return isReadyOnly(contrast(pr, event, (github) => predictJob(source, github)));
}

/** A run sees the pull request as it was when the run began, and so does a rerun. */
export function ranOnDraft({ isDraft, readyAt, suites }: Snapshot, run: WorkflowRun): boolean {
  if (isDraft || readyAt === undefined) return isDraft;
  const startedAt = suites.find((suite) => suite.run?.id === run.id)?.createdAt ?? Infinity;
  // Times are whole seconds. Within one, a second run is the one that leaving draft began.
  const isFirst = !suites.some((other) => other.run && other.run.id < run.id && isSameWorkflow(other.run, run));
  return startedAt < readyAt || (startedAt === readyAt && isFirst);
}

/** Whether this row says nothing about the code, because it ran on a draft. */
export function passedOverDraft(pr: Snapshot, row: CheckRow, find: SourceFinder): boolean {
  const { run } = row;
  if (!run?.event.startsWith('pull_request') || (!pr.isDraft && pr.readyAt === undefined)) return false;
  const source = find(row);
  if (!source) return false;
  const forJob = contrast(pr, run.event, (github) => predictJob(source, github));
  const siblings = (): CheckRow[] => pr.checks.filter((other) => other.run?.id === run.id);
  if (!ranOnDraft(pr, run)) {
    // A push just before leaving draft can start its run just after.
    return wasSkipped(row) && forJob.draft === 'will-not' && forJob.ready === 'will' && !siblings().some(hasFailed);
  }
  if (wasSkipped(row)) return isReadyOnly(forJob);

  const { job } = source;
  const forStep = (step: JobStep): Contrast =>
    contrast(pr, run.event, (github) => holds(step.if ?? 'true', scopeWithin(source, github)));
  if (row.conclusion === 'SUCCESS') {
    const commands = mentions(job, DRAFT_CONDITION) ? job.steps.filter((step) => step.run !== null) : [];
    const left = commands.filter((step) => isReadyOnly(forStep(step)));
    return left.some((step) => left.length === commands.length || /\btests?\b/i.test(`${step.name} ${step.run}`));
  }
  if (row.conclusion !== 'FAILURE') return false;

  const refuses = (step: JobStep): boolean => {
    const { draft, ready } = forStep(step);
    const asksItself =
      !checksOutCode(job) && DRAFT_CONDITION.test(JSON.stringify([step.run, step.env, step.with, job.env]));
    return failsOnPurpose(step) && draft === 'will' && (ready !== 'will' || asksItself);
  };
  const missesItsNeeds = (): boolean =>
    siblings()
      .filter(wasSkipped)
      .flatMap((other) => find(other) ?? [])
      .some((need) => dependsOn(source, need) && skipsDrafts(pr, need, run.event));
  const isDraftOnly = forJob.draft === 'will' && forJob.ready === 'will-not' && job.steps.some(failsOnPurpose);
  return (
    isDraftOnly || job.steps.some(refuses) || ((!checksOutCode(job) || mentions(job, /\bneeds\b/)) && missesItsNeeds())
  );
}
