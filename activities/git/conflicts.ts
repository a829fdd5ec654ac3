import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readConflict, type Conflict } from '../../core/change/guards/conflict-markers.ts';
import { ifPresent, readText } from './files.ts';
import { git, runAsCommitter, type Repository } from './repository.ts';
import { GitError } from './run.ts';

interface Version {
  mode: string;
  blob: string;
}

/** A path that a merge could not settle. A side that deleted it has no version. */
export interface Unmerged {
  path: string;
  ours?: Version;
  theirs?: Version;
}

/** Where git notes the commit at which each command stopped. */
const STOP_FILES = { merge: 'MERGE_HEAD', 'cherry-pick': 'CHERRY_PICK_HEAD' };

/** Null when the command went through. */
export async function runUntilConflict(
  repo: Repository,
  command: keyof typeof STOP_FILES,
  args: string[],
): Promise<{ at: string; unmerged: Unmerged[] } | null> {
  const { code, stderr } = await runAsCommitter(repo, [command, ...args], { allow: [1] });
  if (code === 0) return null;
  const at = await ifPresent(readFile(join(repo.gitDir, STOP_FILES[command]), 'utf8'));
  if (!at) throw new GitError(command, stderr);
  return { at: at.trim(), unmerged: await listUnmerged(repo) };
}

async function listUnmerged(repo: Repository): Promise<Unmerged[]> {
  const byPath = new Map<string, Unmerged>();
  for (const entry of (await git(repo, ['ls-files', '-z', '--unmerged'])).split('\0').filter(Boolean)) {
    const [, mode = '', blob = '', stage, path = ''] = /^(\d+) (\w+) (\d)\t(.*)$/s.exec(entry) ?? [];
    const side = stage === '1' ? {} : { [stage === '2' ? 'ours' : 'theirs']: { mode, blob } };
    byPath.set(path, { ...byPath.get(path), path, ...side });
  }
  return [...byPath.values()];
}

/**
 * Git writes no markers when one side deleted a file, or for a binary file or a link: it leaves one side's version,
 * which would pass for a resolution. Here those get markers too, so that only a choice can clear them.
 */
export async function markConflicts(repo: Repository, unmerged: Unmerged[]): Promise<Conflict[]> {
  const conflicts: Conflict[] = [];
  for (const { path, ours, theirs } of unmerged.filter((entry) => entry.ours ?? entry.theirs)) {
    const file = join(repo.workdir, path);
    const text = await readText(file);
    const conflict = readConflict(path, text ?? '');
    if (conflict.regions > 0) {
      conflicts.push(conflict);
      continue;
    }
    const side = (version: Version | undefined): string => {
      if (!version) return '';
      if (text !== null && !(ours && theirs)) return text.endsWith('\n') ? text : `${text}\n`;
      return `To take this version (mode ${version.mode}), replace the file with: git cat-file blob ${version.blob}\n`;
    };
    const label = (name: string, version: Version | undefined): string =>
      version ? name : `${name}, which has no such file`;
    // Writing would follow a link.
    if (text === null) await rm(file, { force: true });
    await writeFile(
      file,
      `<<<<<<< ${label('this branch', ours)}\n${side(ours)}|||||||\n=======\n${side(theirs)}>>>>>>> ${label('the base', theirs)}\n`,
    );
    conflicts.push({ path, regions: 1, ancestor: [] });
  }
  return conflicts;
}
