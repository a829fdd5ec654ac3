// Which step of which workflow a failed check stands for. The log only points at it: a job can print what it likes.
import type { CheckRow } from '../../model/snapshot.ts';
import { githubContext, type PullRequestFacts } from '../actions/conditions.ts';
import { literalParts } from '../actions/expressions.ts';
import { fits, sourceOf } from '../actions/jobs.ts';
import type { JobStep } from '../actions/model.ts';
import type { StepCommand } from '../diagnosis/types.ts';
import { invocationsIn } from './invocations.ts';
import { kindOf } from './kinds.ts';
import { planStep, type StepSetting } from './step.ts';
import type { LocalStep, Unrunnable } from './types.ts';

export interface StepClues {
  /** As GitHub names it. */
  failedStep: string | null;
  command: StepCommand | null;
}

export async function planFailingStep(
  pr: PullRequestFacts,
  check: Pick<CheckRow, 'name' | 'run'>,
  clues: StepClues,
  place: Omit<StepSetting, 'github'>,
): Promise<LocalStep | Unrunnable> {
  if (!check.run) return { reason: 'the check is not a job of GitHub Actions' };
  const source = sourceOf(pr, check);
  if (!source) return { reason: 'no workflow file shows the job' };
  if (source.job.uses) return { reason: "the job is another repository's workflow" };
  const step = findStep(source.job.steps, clues);
  if (!step) return { reason: 'the failing step was not found in the workflow file' };
  if (clues.command?.hasHiddenText) return { reason: 'the step uses secrets' };
  const logged = clues.command && isScriptOf(step, clues.command) ? clues.command.env : {};
  return planStep(source, step, { ...place, github: githubContext(pr, check.run.event) }, logged);
}

function findStep(steps: JobStep[], { failedStep, command }: StepClues): JobStep | undefined {
  const named = steps.filter((step) => failedStep !== null && matches(titleOf(step), failedStep));
  const logged = steps.filter((step) => command && isScriptOf(step, command));
  const both = named.filter((step) => logged.includes(step));
  const working = steps.filter(({ run }) => run !== null && kindOf(invocationsIn(run, '.')) !== 'install');
  const found = [both, named, logged, command ? [] : working].find((some) => some.length > 0) ?? [];
  // Of twins, such as `npm test` in two folders, the wrong one would prove nothing.
  return found.length === 1 ? found[0] : undefined;
}

function titleOf({ name, run, uses }: JobStep): string {
  return name ?? `Run ${run?.trim().split('\n')[0] ?? uses}`;
}

function isScriptOf({ run }: JobStep, { script }: StepCommand): boolean {
  return run !== null && matches(run, script);
}

function matches(template: string, text: string): boolean {
  const squeeze = (part: string): string => part.replace(/\s+/g, '');
  return fits(literalParts(template).map(squeeze), squeeze(text));
}
