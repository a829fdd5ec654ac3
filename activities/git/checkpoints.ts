// Moves the checkout between states, so that what a command writes there can be kept, undone or left out of a commit.
import { execFile } from 'node:child_process';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { lendGitDir, snapshot } from './checkout.ts';
import { removeFolder } from './folders.ts';
import { git, type Repository } from './repository.ts';
import { GitError, runGit } from './run.ts';
import { diffEntries } from './trees.ts';
import type { Checkpoints, StoredFiles } from './types.ts';

/** These tell for themselves what is stale, and are slow to make again. */
const BUILD_CACHES = ['target/', '.gradle/'];

const decode = (latin1: string): string => Buffer.from(latin1, 'latin1').toString();
const patternFor = (path: string): string => `/${path.replace(/[\\*?[ ]/g, '\\$&').replace(/[\r\n]/g, '?')}`;

export function createCheckpoints(repo: Repository, tips: { head: string; base: string }): Checkpoints {
  const beside = (name: string): string => join(dirname(repo.gitDir), name);
  const lent = join(repo.workdir, '.git');
  const earlier: StoredFiles[] = [];
  let spared: string[] = [];

  const writeExcludes = (gitDir: string): Promise<void> =>
    writeFile(join(gitDir, 'info', 'exclude'), spared.map((pattern) => `${pattern}\n`).join(''));

  async function spare(paths: string[]): Promise<void> {
    spared = paths.map(patternFor);
    await Promise.all([repo.gitDir, lent].map(writeExcludes));
  }

  async function restoreOnce(tree: string): Promise<void> {
    await git(repo, ['read-tree', '--reset', '-u', tree]);
    await git(repo, ['clean', '-qffdx', ...[...spared, ...BUILD_CACHES].map((pattern) => `--exclude=${pattern}`)]);
    // What is neither spared nor ignored would be stored. A .gitignore can overrule `info/exclude`.
    await git(repo, ['clean', '-qffd']);
  }

  async function restore(tree: string): Promise<void> {
    await restoreOnce(tree).catch(async (error: unknown) => {
      if (!(error instanceof GitError)) throw error;
      await promisify(execFile)('/bin/chmod', ['-R', 'u+rwX', repo.workdir]);
      await restoreOnce(tree);
    });
  }

  return {
    restore,
    forgetSpared: () => spare([]),

    async save() {
      const stored = await snapshot(repo);
      earlier.push(stored);
      const holds = new Map(earlier.flatMap((one) => one.holds).map((hold) => [hold.detail, hold]));
      return { ...stored, holds: [...holds.values()], leftOut: [...new Set(earlier.flatMap((one) => one.leftOut))] };
    },

    async spareNewFiles(tree) {
      const listed = await git(repo, ['ls-files', '-z', '--others', '--directory']);
      const paths = listed.split('\0').filter(Boolean);
      await spare(paths);
      await restore(tree);
      return paths;
    },

    async blend(tree, other, isWanted) {
      const wanted = (await diffEntries(repo, tree, other)).filter(({ path, status }) =>
        isWanted(decode(path), status === 'A'),
      );
      const input = Buffer.from(wanted.map(({ mode, blob, path }) => `${mode} ${blob}\t${path}\0`).join(''), 'latin1');
      const env = { GIT_INDEX_FILE: beside('blend-index') };
      await runGit(repo, ['read-tree', tree], { env });
      await runGit(repo, ['update-index', '-z', '--index-info'], { env, input });
      return (await runGit(repo, ['write-tree'], { env })).stdout.toString().trim();
    },

    async list(tree) {
      const entries = (await git(repo, ['ls-tree', '-r', '-z', tree])).matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g);
      return new Map(
        [...entries].flatMap(([, mode = '', oid = '', path = '']) => (mode.startsWith('10') ? [[path, oid]] : [])),
      );
    },

    readBlob: async (oid) => (await runGit(repo, ['cat-file', 'blob', oid])).stdout.toString(),

    async asCommitted(tree, work) {
      const [shelf, gitDir] = [beside('agent-git'), beside('step-git')];
      const sha = await git(repo, ['commit-tree', tree, '-p', tips.head], { input: 'chore: try a fix\n' });
      await rename(lent, shelf);
      try {
        await lendGitDir(repo, sha, tips.base);
        await mkdir(join(lent, 'hooks'));
        await writeExcludes(lent);
        // The sandbox keeps `.git` itself read-only.
        await rename(lent, gitDir);
        await writeFile(lent, `gitdir: ${gitDir}\n`);
        return await work(gitDir);
      } finally {
        await Promise.all([rm(lent, { recursive: true, force: true }), removeFolder(gitDir)]);
        await rename(shelf, lent);
      }
    },
  };
}
