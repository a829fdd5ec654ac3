// The steps that check a fix which no failed check asked for.
import { githubContext, jobPredictor, type PullRequestFacts } from '../actions/conditions.ts';
import { holds } from '../actions/expressions.ts';
import { calledFile, inputsOf, scopeOf, type JobSource } from '../actions/jobs.ts';
import { legsOf } from '../actions/matrix.ts';
import type { WorkflowFile, YamlMap } from '../actions/model.ts';
import { jobHazard } from './hazards.ts';
import { invocationsIn, isUnder } from './invocations.ts';
import { isSlow, kindOf } from './kinds.ts';
import { planStep, type StepSetting } from './step.ts';
import type { LocalStep } from './types.ts';

const MAX_QUICK_STEPS = 6;
const MAX_CANDIDATES = 60;

/** One leg of each job that a pull request may start: the first that could run here, if there is one. */
export function pullRequestJobs(files: WorkflowFile[], github: YamlMap): JobSource[] {
  function jobsOf(file: WorkflowFile, caller: JobSource | null): JobSource[] {
    const inputs = caller ? inputsOf(file, caller.job, scopeOf(caller)) : {};
    const predict = jobPredictor(file, { github, inputs });
    return file.jobs
      .filter((job) => predict(job) !== 'will-not')
      .flatMap((job) => {
        const matrices = legsOf(job, { partial: { inputs } })?.map(({ values }) => values) ?? [null];
        const legs = matrices.map((matrix) => ({ file, job, matrix, inputs, caller }));
        const source = legs.find((leg) => !jobHazard(leg, scopeOf(leg))) ?? legs[0];
        const called = caller ? undefined : calledFile(files, job);
        return source && called ? jobsOf(called, source) : (source ?? []);
      });
  }
  const isForBranches = ({ on: { push } }: WorkflowFile): boolean =>
    push !== undefined && !push.branches && (!push.tags || push['branches-ignore'] !== undefined);
  return files.filter((file) => file.on['pull_request'] ?? isForBranches(file)).flatMap((file) => jobsOf(file, null));
}

/** Linters first, since they are quickest. A step in a subfolder counts only if the pull request changes something there. */
export async function planQuickSteps(
  pr: PullRequestFacts,
  changedFiles: readonly string[],
  place: Omit<StepSetting, 'github'>,
): Promise<LocalStep[]> {
  const github = githubContext(pr, 'pull_request');
  const candidates = pullRequestJobs(pr.workflows?.head.files ?? [], github)
    .filter(({ job }) => job.continueOnError !== true && !isSlow(job.name))
    .flatMap((source) => source.job.steps.map((step) => ({ source, step })))
    .filter(({ step }) => step.run !== null && !isSlow(step.name, step.run))
    .filter(({ source, step }) => holds(step.if ?? 'true', scopeOf(source)) !== 'will-not')
    .filter(({ step }) => kindOf(invocationsIn(step.run ?? '', '.')) !== 'install')
    .slice(0, MAX_CANDIDATES);

  const found = new Map<string, { step: LocalStep; isTest: boolean }>();
  for (const { source, step } of candidates) {
    const local = await planStep(source, step, { ...place, github });
    if ('reason' in local || !changedFiles.some((path) => isUnder(path, local.script.folder))) continue;
    // A job that is called "test" is named for its last step.
    const isLast = step === source.job.steps.findLast(({ run }) => run !== null);
    const kind = kindOf(local.invocations, step.name, isLast ? source.job.name : null);
    const key = `${local.script.folder}\n${local.script.text.trim()}`;
    if ((kind === 'lint' || kind === 'test') && !found.has(key))
      found.set(key, { step: local, isTest: kind === 'test' });
  }
  const all = [...found.values()];
  const tests = all.filter(({ isTest }) => isTest).slice(0, MAX_QUICK_STEPS / 2);
  const linters = all.filter(({ isTest }) => !isTest).slice(0, MAX_QUICK_STEPS - tests.length);
  return [...linters, ...tests].map(({ step }) => step);
}
