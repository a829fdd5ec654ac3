// All that one fix may run, worked out before anything does.
import type { Check } from '../../core/ci/checks.ts';
import { planFailingStep, type StepClues } from '../../core/ci/reproduce/failing.ts';
import { lockFilesIn, type LockFile } from '../../core/ci/reproduce/locks.ts';
import { planQuickSteps } from '../../core/ci/reproduce/quick.ts';
import { plainScript, planSetup, type Install } from '../../core/ci/reproduce/setup.ts';
import { quote } from '../../core/ci/reproduce/shell.ts';
import type { LocalStep, Project, Unrunnable } from '../../core/ci/reproduce/types.ts';
import type { AgentSettings } from '../../core/model/settings.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import type { Checkout } from '../git/types.ts';

/** A failed check, with what its log showed. */
export interface CheckFailure extends StepClues {
  check: Check;
  excerpt: string;
  /** CI can run it again, and has not yet on this commit. */
  mayRerun: boolean;
}

export interface FixPlan {
  failing: { failure: CheckFailure; step: LocalStep | Unrunnable }[];
  quickSteps: LocalStep[];
  installs: Install[];
  locks: LockFile[];
}

export interface PlanRequest {
  pr: Snapshot;
  settings: AgentSettings;
  checkout: Checkout;
  changedFiles: string[];
  failures: CheckFailure[];
  /** There is feedback or a conflict. */
  wantsQuickSteps: boolean;
}

export async function planFix(request: PlanRequest): Promise<FixPlan> {
  const { pr, settings, checkout, changedFiles } = request;
  const { files, trees, workdir } = checkout;
  const blobs = await files.list(trees.start);
  const paths = [...blobs.keys()];
  const texts = new Map<string, Promise<string>>();
  const project: Project = {
    paths,
    async read(path) {
      const oid = blobs.get(path);
      if (oid && !texts.has(oid)) texts.set(oid, files.readBlob(oid));
      return (await texts.get(oid ?? '')) ?? null;
    },
  };

  const reproduces = settings.reproduce === 'auto';
  const failing: FixPlan['failing'] = [];
  for (const failure of request.failures) {
    failing.push({ failure, step: await planFailingStep(pr, failure.check, failure, { project, workdir }) });
  }
  const quickSteps = request.wantsQuickSteps ? await planQuickSteps(pr, changedFiles, { project, workdir }) : [];
  const steps = [...failing.flatMap(({ step }) => ('reason' in step ? [] : [step])), ...quickSteps];
  return {
    failing: reproduces ? failing : [],
    quickSteps: reproduces ? quickSteps : [],
    installs: settings.setup === 'auto' ? planSetup(paths, changedFiles, steps) : configuredSetup(settings.setup),
    locks: settings.autofix === 'off' ? [] : lockFilesIn(paths),
  };
}

function configuredSetup(setup: string[] | 'off'): Install[] {
  return setup === 'off' ? [] : [{ ...plainScript(setup.map(quote).join(' ')), language: null }];
}
