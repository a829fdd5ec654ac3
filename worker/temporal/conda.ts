import { execFile } from 'node:child_process';
import { copyFile, link, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import type { Environment } from '../../core/api/endpoints.ts';
import { oneLine } from '../../core/basics/text.ts';
import { CONDA_VERSION } from './release.ts';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];
const INSTALL_TIMEOUT_MS = 10 * 60_000;
const OUR_VARIABLES = /^(GH|GITHUB|TEMPORAL)_/;

/** Puts conda-forge's build, which is made from Temporal's source, into `folder`, and gives its path. */
export async function fetchFromConda(folder: string, env: Environment): Promise<string> {
  const prefix = await createEnvironment(folder, env);
  // It may be a symbolic link into conda's own cache, which the user is free to clean.
  const installed = await realpath(join(prefix, 'bin', 'temporal'));
  const path = join(folder, 'temporal');
  await link(installed, path).catch(() => copyFile(installed, path));
  return path;
}

async function createEnvironment(folder: string, env: Environment): Promise<string> {
  const options = {
    // Not the user's folder, where a relative entry of PATH would find a program of the checked-out branch.
    cwd: folder,
    env: {
      // Mirrors, proxies and certificates are the user's own settings, under too many names to list.
      ...Object.fromEntries(Object.entries(env).filter(([name]) => !OUR_VARIABLES.test(name))),
      // The environment is thrown away, so it should not join the user's list.
      CONDA_REGISTER_ENVS: 'false',
      MAMBA_REGISTER_ENVS: 'false',
    },
    timeout: INSTALL_TIMEOUT_MS,
  };
  const request = ['--override-channels', '--channel', 'conda-forge', `temporalio-cli=${CONDA_VERSION}`];
  const failures: string[] = [];
  for (const installer of INSTALLERS) {
    const prefix = join(folder, installer);
    const succeeded = await new Promise<boolean>((resolve) => {
      execFile(
        installer,
        ['create', '--yes', '--quiet', '--prefix', prefix, ...request],
        options,
        (error, _, stderr) => {
          if (error && error.code !== 'ENOENT') failures.push(`${installer}: ${oneLine(stderr || error.message, 200)}`);
          resolve(!error);
        },
      );
    });
    if (succeeded) return prefix;
  }
  throw new Error(failures.join('; ') || `none of ${INSTALLERS.join(', ')} is on PATH`);
}
