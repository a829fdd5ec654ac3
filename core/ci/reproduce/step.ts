// From a workflow's step to what would run here, or to why nothing may.
import { oneLine } from '../../basics/text.ts';
import { holds, render } from '../actions/expressions.ts';
import { scopeOf, type JobSource } from '../actions/jobs.ts';
import type { JobStep, RunDefaults, YamlMap } from '../actions/model.ts';
import { jobHazard, scriptHazard, usesSecrets } from './hazards.ts';
import { followScripts, invocationsIn, within } from './invocations.ts';
import { isBuild, isInstall, kindOf, looksForChanges } from './kinds.ts';
import type { Invocation, LocalScript, LocalStep, Project, Unrunnable } from './types.ts';
import { bindScript, valuesFor } from './values.ts';

export interface StepSetting {
  project: Project;
  /** The `github` context. */
  github: YamlMap;
  workdir: string;
}

type BoundStep = Pick<LocalStep, 'script' | 'invocations' | 'readsEvent'> & { isSkipped: boolean };

const SHELLS = new Map([
  ['', ['bash', '-e']],
  ['bash', ['bash', '--noprofile', '--norc', '-eo', 'pipefail']],
  ['sh', ['sh', '-e']],
  ['python', ['python3']],
]);
const CUSTOM_SHELL = /^(?:\/usr)?(?:\/bin\/)?((?:ba)?sh(?: -[\w-]+| pipefail)*) \{0\}$/;
const MAX_EARLIER_STEPS = 30;

export async function planStep(
  source: JobSource,
  step: JobStep,
  setting: StepSetting,
  logged?: Record<string, string>,
): Promise<LocalStep | Unrunnable> {
  const hazard = jobHazard(source, scopeOf(source));
  if (hazard) return { reason: `the job ${hazard}` };
  const own = await bindStep(source, step, setting, logged);
  if ('reason' in own) return { reason: `the step ${own.reason}` };

  const before = source.job.steps.slice(0, source.job.steps.indexOf(step)).slice(0, MAX_EARLIER_STEPS);
  const earlier = (await Promise.all(before.map((one) => bindStep(source, one, setting)))).flatMap((one) =>
    'reason' in one || one.isSkipped ? [] : [one],
  );
  const prepares = ({ invocations }: BoundStep): boolean => {
    const kind = kindOf(invocations);
    return kind === 'other' || invocations.some(isBuild) || (kind === 'lint' && own.invocations.some(looksForChanges));
  };
  const preparing = earlier.filter(prepares);
  return {
    command: step.run?.trim() ?? '',
    script: own.script,
    invocations: own.invocations,
    readsEvent: own.readsEvent,
    preparations: preparing.map(({ script }) => script),
    installs: [...earlier, own].flatMap(({ script }) => installsIn(script)),
    needsPython: before.some(({ uses }) => /setup-python/.test(uses ?? '')),
  };
}

/** Set-up has a network, so it takes only commands whose every word is spelt out. */
function installsIn({ text, folder }: LocalScript): Invocation[] {
  return invocationsIn(text, folder).filter((one) => isInstall(one) && !one.words.some(({ raw }) => /[$`]/.test(raw)));
}

/** A reason completes "the step …". */
async function bindStep(
  source: JobSource,
  step: JobStep,
  setting: StepSetting,
  logged?: Record<string, string>,
): Promise<BoundStep | Unrunnable> {
  if (step.run === null) return { reason: `is the action ${oneLine(step.uses ?? '', 80)}` };
  if (usesSecrets(source, step)) return { reason: 'uses secrets' };
  const values = valuesFor(source, step, setting, logged);
  const chosen = (key: keyof RunDefaults): string | undefined =>
    render(step[key] ?? source.job.defaults[key] ?? source.file.defaults[key] ?? '', values.written);

  const shellName = chosen('shell') ?? 'unknown';
  const shell = SHELLS.get(shellName) ?? CUSTOM_SHELL.exec(shellName)?.[1]?.split(' ');
  if (!shell) return { reason: `needs the shell ${oneLine(shellName, 40)}` };
  const path = chosen('workingDirectory')?.replace(setting.workdir, '.');
  const folder = path === undefined ? null : within('.', path);
  if (folder === null) return { reason: 'runs in a folder that is not known to be in the checkout' };

  const bound = bindScript(step.run, values, shellName !== 'python');
  if ('reason' in bound) return bound;
  const { text, env, readsEvent } = bound;
  const invocations = await followScripts(text, folder, setting.project);
  const hazard = scriptHazard(step.name, invocations);
  if (hazard) return { reason: hazard };
  const isSkipped = step.if !== null && holds(step.if, values.all) === 'will-not';
  return { script: { text, shell, folder, env }, invocations, readsEvent, isSkipped };
}

/** Two legs of a matrix often differ only in a toolchain's version, which is this machine's in either case. */
export function stepKey({ script }: LocalStep): string {
  return JSON.stringify(script);
}
