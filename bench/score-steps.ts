// How many of the test and lint steps in a folder of repositories could be reproduced. It reads them, and runs nothing.
import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { githubContext } from '../core/ci/actions/conditions.ts';
import { WORKFLOW_FOLDER, type JobStep } from '../core/ci/actions/model.ts';
import { parseWorkflowFile } from '../core/ci/actions/parse.ts';
import { planAutofixes } from '../core/ci/reproduce/autofix.ts';
import { followScripts } from '../core/ci/reproduce/invocations.ts';
import { kindOf, type StepKind } from '../core/ci/reproduce/kinds.ts';
import { pullRequestJobs } from '../core/ci/reproduce/quick.ts';
import { planStep } from '../core/ci/reproduce/step.ts';
import type { Project } from '../core/ci/reproduce/types.ts';

const LINTING_ACTION = /lint|ruff|black|pre-commit\/|clippy|fmt|format|spell|typos/i;

const [root, ...flags] = process.argv.slice(2);
if (!root || !existsSync(root)) {
  console.error('Usage: npm run score-steps -- FOLDER [--verbose]. FOLDER holds one checkout for each repository.');
  process.exit(2);
}

interface Scored {
  repository: string;
  kind: StepKind;
  reason: string | null;
  hasAutofix: boolean;
}

async function kindOfStep({ run, uses, name }: JobStep, project: Project): Promise<StepKind> {
  if (run === null) return LINTING_ACTION.test(uses ?? '') ? 'lint' : 'other';
  return kindOf(await followScripts(run, '.', project), name);
}

async function score(repository: string, folder: string): Promise<Scored[]> {
  const project: Project = { paths: [], read: (path) => readFile(join(folder, path), 'utf8').catch(() => null) };
  const paths = readdirSync(join(folder, WORKFLOW_FOLDER))
    .filter((name) => /\.ya?ml$/.test(name))
    .map((name) => `${WORKFLOW_FOLDER}/${name}`);
  const files = await Promise.all(
    paths.map(async (path) => parseWorkflowFile(path, '', (await project.read(path)) ?? '')),
  );
  const [owner = '', name = ''] = repository.split('+');
  const pr = {
    ref: { host: 'github.com', owner, name, number: 1 },
    title: 'Mend it',
    labels: [],
    isDraft: false,
    author: null,
  };
  const github = githubContext(
    { ...pr, head: { name: 'mend', isFork: false }, base: { name: 'main' } },
    'pull_request',
  );

  const scored: Scored[] = [];
  for (const source of pullRequestJobs(files, github)) {
    for (const step of source.job.steps) {
      const kind = await kindOfStep(step, project);
      if (kind !== 'test' && kind !== 'lint') continue;
      const local = await planStep(source, step, { project, github, workdir: '/checkout' });
      const reason = 'reason' in local ? local.reason : null;
      if (flags.includes('--verbose')) console.log(repository, kind, reason, JSON.stringify(step.run ?? step.uses));
      scored.push({
        repository,
        kind,
        reason,
        hasAutofix: !('reason' in local) && planAutofixes(local, 'auto').length > 0,
      });
    }
  }
  return scored;
}

function share(what: string, hits: number, all: number): void {
  console.log(`${what}: ${hits} of ${all} (${((100 * hits) / all).toFixed(1)}%)`);
}

const steps: Scored[] = [];
const names = readdirSync(root).filter((name) => existsSync(join(root, name, WORKFLOW_FOLDER)));
for (const name of names) steps.push(...(await score(name, join(root, name))));

const runnable = steps.filter(({ reason }) => reason === null);
share('Steps that could be reproduced', runnable.length, steps.length);
for (const kind of ['test', 'lint']) {
  const count = (some: Scored[]): number => some.filter((step) => step.kind === kind).length;
  share(`  ${kind}`, count(runnable), count(steps));
}
share('Repositories with such a step', new Set(runnable.map(({ repository }) => repository)).size, names.length);
const mendable = runnable.filter(({ hasAutofix }) => hasAutofix);
share(
  'Repositories with one that has an autofix',
  new Set(mendable.map(({ repository }) => repository)).size,
  names.length,
);
const reasons = steps.flatMap(
  ({ reason }) =>
    reason?.replace(/\$\{\{.*(?:\}\}|…)/, 'an expression').replace(/(?<=the action|the shell) .*/, '') ?? [],
);
const counts = [...new Set(reasons)].map((reason) => [reason, reasons.filter((one) => one === reason).length] as const);
for (const [reason, count] of counts.sort((a, b) => b[1] - a[1])) share(`Not run, as ${reason}`, count, steps.length);
