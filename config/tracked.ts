// A file that git tracks changes with the branch, and a branch must not choose what runs on the host.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { lstat, readlink, realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { SECOND } from '../core/basics/duration.ts';
import type { Environment } from '../core/api/endpoints.ts';
import { foldersUpward } from './discover.ts';

/** `unknown` when git is missing or refuses to answer. */
export type GitTracking = 'tracked' | 'untracked' | 'unknown';

/** Whether the checkout around `cwd` tracks the file, or anything that it links to. */
export async function trackingOf(file: string, cwd: string, env: Environment): Promise<GitTracking> {
  // The outermost one, so that a submodule does not hide what its parent tracks.
  const checkout = foldersUpward(cwd).findLast((folder) => existsSync(join(folder, '.git')));
  if (checkout === undefined) return 'untracked';
  try {
    for (const path of await linkChain(file)) {
      if (path.startsWith(join(checkout, sep)) && (await isTracked(path, env))) return 'tracked';
    }
    return 'untracked';
  } catch {
    return 'unknown';
  }
}

async function linkChain(file: string): Promise<string[]> {
  const folder = await realpath(dirname(file));
  const path = join(folder, basename(file));
  const isLink = (await lstat(path)).isSymbolicLink();
  return isLink ? [path, ...(await linkChain(resolve(folder, await readlink(path))))] : [path];
}

async function isTracked(path: string, env: Environment): Promise<boolean> {
  // A branch can hold a folder laid out as a bare repository, whose settings git must not obey.
  const guards = ['-c', 'safe.bareRepository=explicit', '-c', 'core.fsmonitor=false'];
  // Case is ignored because, on macOS and Windows, a tracked `.PR-Shepherdrc.yml` opens under our name.
  const { stdout } = await promisify(execFile)('git', [...guards, 'ls-files', `:(icase,literal)${basename(path)}`], {
    cwd: dirname(path),
    // Inside a hook, variables such as GIT_INDEX_FILE would point git at another index.
    env: Object.fromEntries(Object.entries(env).filter(([name]) => !/^GIT_(?!CONFIG|EXEC_PATH)/.test(name))),
    timeout: 10 * SECOND,
  });
  return stdout !== '';
}
