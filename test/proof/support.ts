// Small projects whose simulated CI really runs their steps, so that the logs are the tools' own.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import type { PullRequestState } from '../../core/model/state.ts';
import type { CiScript } from '../../simulator/index.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';

export const WORKFLOW = '.github/workflows/ci.yml';

/** A workflow with one job, `test`. A step is its script, or all of it. */
export function workflow(steps: (string | object)[], job: object = {}) {
  const written = steps.map((step) => (typeof step === 'string' ? { run: step } : step));
  const test = { 'runs-on': 'ubuntu-latest', ...job, steps: [{ uses: 'actions/checkout@v4' }, ...written] };
  return stringify({ name: 'CI', on: ['pull_request'], jobs: { test } });
}

export function failedStep(script: string, output: string) {
  const header = `##[group]Run ${script.split('\n')[0]}\n${script}\nshell: /usr/bin/bash -e {0}\n##[endgroup]`;
  const log = `${header}\n${output}\n##[error]Process completed with exit code 1.`;
  return { conclusion: 'failure', step: `Run ${script.split('\n')[0]}`, log } as const;
}

export function runIn(files: Record<string, unknown>, script: string, env: Record<string, string> = {}) {
  const folder = tempDir();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), String(text));
  }
  const options = { cwd: folder, env: cleanEnv(env), encoding: 'utf8' } as const;
  return { folder, ...spawnSync('bash', ['-ec', `exec 2>&1; ${script}`], options) };
}

/** `before` stands for the job's earlier steps. */
export function ciRunning(script: string, { env = {}, before = ':' } = {}): CiScript {
  return ({ files, event }) => {
    if (event !== 'pull_request') return null;
    const { status, stdout } = runIn(files, `{ ${before}; } >/dev/null; ${script}`, env);
    return { test: status === 0 ? 'success' : failedStep(script, stdout) };
  };
}

export function originsIn({ view }: PullRequestState) {
  return view!.fixes!.map(({ madeBy, proof }) => ({ madeBy, ...proof }));
}

/** A fix that runs real tools shows no progress until it is over. */
export const PATIENCE_MS = 480_000;
