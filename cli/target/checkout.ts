// What the local checkout knows about its remotes and its branch.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { foldersUpward } from '../../config/discover.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { codeOf } from '../../core/basics/errors.ts';
import { oneLine } from '../../core/basics/text.ts';

export interface Surroundings {
  cwd: string;
  env: Environment;
}

/** Git's settings in file order, as `[name, value]`. */
export type GitConfig = readonly (readonly [string, string])[];

export const NAME_IT = 'Name the repository, as in owner/repo or owner/repo#42.';

/** Git's output. Exit code 1 means "none" for every command used here. */
export function git(args: string[], { cwd, env }: Surroundings): Promise<string> {
  return new Promise((succeed, fail) => {
    execFile('git', args, { cwd, env: { ...env, LC_ALL: 'C' }, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (!error || codeOf(error) === 1) succeed(stdout);
      else if (codeOf(error) === 'ENOENT') fail(new Error(`git was not found on the PATH. ${NAME_IT}`));
      else if (stderr.includes('not a git repository'))
        fail(new Error(`${cwd} is not in a git repository. ${NAME_IT}`));
      else fail(new Error(`git cannot read ${cwd}: ${oneLine(stderr, 400)} ${NAME_IT}`));
    });
  });
}

export async function readGitConfig(place: Surroundings): Promise<GitConfig> {
  const output = await git(['config', '--null', '--get-regexp', '^(remote|branch|url)\\.'], place);
  return output.split('\0').map((entry) => {
    const [name = '', value = ''] = entry.split('\n');
    return [name, value];
  });
}

export function setting(config: GitConfig, name: string): string | undefined {
  return config.findLast(([key]) => key === name)?.[1];
}

/** Null when HEAD is detached. */
export async function currentBranch(place: Surroundings): Promise<string | null> {
  const ref = readHead(place) ?? (await git(['symbolic-ref', '--quiet', 'HEAD'], place));
  return /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? null;
}

/** Saves a process in an ordinary checkout or worktree. Anything else is left to git. */
function readHead({ cwd, env }: Surroundings): string | undefined {
  const dotGit = foldersUpward(cwd)
    .map((folder) => join(folder, '.git'))
    .find((path) => existsSync(path));
  if (dotGit === undefined || env['GIT_DIR']) return undefined;
  try {
    const gitDir = statSync(dotGit).isFile()
      ? resolve(dirname(dotGit), readFileSync(dotGit, 'utf8').replace('gitdir:', '').trim())
      : dotGit;
    // With the reftable format this file only holds a placeholder, whose name starts with a dot.
    return /^ref: (refs\/heads\/[^.].*)/.exec(readFileSync(join(gitDir, 'HEAD'), 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}
