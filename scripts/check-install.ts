// Installs the last commit outside the checkout, from a tarball and from a git URL, and uses each as a new user would.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { MINUTE } from '../core/basics/duration.ts';
import { startSimulator } from '../simulator/index.ts';
import { findTemporalBinary } from '../worker/temporal/index.ts';
import { root } from './prepare.js';

const scratch = mkdtempSync(join(tmpdir(), 'pr-shepherd-install-'));
/** The user's own, for the registry's address, less what `npm run` adds about this package. */
const npmEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);

async function run(command: string, args: string[], cwd: string, env: NodeJS.ProcessEnv = npmEnv): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd, env, timeout: 10 * MINUTE })).stdout;
}

function newFolder(name: string): string {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

async function installTarball(): Promise<string> {
  const clone = newFolder('clone');
  await run('git', ['clone', '--quiet', root, clone], scratch);
  const tarball = (await run('npm', ['pack', '--silent'], clone)).trim();
  const prefix = newFolder('global');
  await run(
    'npm',
    ['install', '--global', '--prefix', prefix, '--no-audit', '--no-fund', join(clone, tarball)],
    scratch,
  );
  rmSync(clone, { recursive: true });
  return join(prefix, 'bin', 'pr-shepherd');
}

async function installFromGit(): Promise<string> {
  const project = newFolder('project');
  writeFileSync(join(project, 'package.json'), '{}');
  await run('npm', ['install', '--no-audit', '--no-fund', `git+${pathToFileURL(root).href}`], project);
  return join(project, 'node_modules', '.bin', 'pr-shepherd');
}

async function tryOut(name: string, command: string, temporal: string): Promise<void> {
  const home = newFolder(`home-${name}`);
  const env = {
    HOME: home,
    PATH: [dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter),
    TEMPORAL_CLI_PATH: temporal,
  };
  assert.match(await run(command, ['demo'], home, env), /no longer a draft/);

  const github = await startSimulator();
  try {
    const repo = github.createRepo('acme/shop', { ci: () => ({ test: 'success' }) });
    const pr = repo.openPullRequest({ draft: true });
    writeFileSync(join(home, '.pr-shepherdrc.yml'), 'iterate:\n  cooldownSeconds: 0\n');
    await run(command, ['watch', pr.ref, '--ready-delay', '0s'], home, { ...env, ...github.env() });
    assert.equal(pr.isDraft, false);
  } finally {
    await github.close();
  }
  console.log(`Installed from ${name}: demo and watch work.`);
}

try {
  const { path } = await findTemporalBinary({ env: process.env, onProgress: console.log });
  await tryOut('tarball', await installTarball(), path);
  await tryOut('git', await installFromGit(), path);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
