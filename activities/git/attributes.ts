// .gitattributes counts only when files are stored. A checkout that it converted could be dirty before any edit.
import { lstat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { list } from '../../core/basics/text.ts';
import type { GuardFinding } from '../../core/model/fix.ts';
import { ifPresent, readText } from './files.ts';
import { runGit, type GitPlace } from './run.ts';
import { pathList } from './trees.ts';

/** Outranks every .gitattributes: no file is converted, and none can hide from a diff or change its markers. */
export const NO_CONVERSION = '* -text -eol -ident -filter -working-tree-encoding !diff !conflict-marker-size\n';
/** The checkout is in the stored encoding already. A filter runs only if git's config defines it, and ours defines none. */
const ON_STORING = '* -working-tree-encoding\n';

const LFS_POINTER = 'version https://git-lfs.github.com/spec/v1';
const MAX_POINTER_BYTES = 1024;

export async function withAttributes<T>({ gitDir }: GitPlace, work: () => Promise<T>): Promise<T> {
  const file = join(gitDir, 'info', 'attributes');
  await writeFile(file, ON_STORING);
  try {
    return await work();
  } finally {
    await writeFile(file, NO_CONVERSION);
  }
}

/** A new file that git would have handed to a filter, such as LFS or git-crypt, is stored here as it is. */
export async function findFilterHolds(place: GitPlace, added: string[]): Promise<GuardFinding[]> {
  if (added.length === 0) return [];
  const input = pathList(added);
  const { stdout } = await withAttributes(place, () =>
    runGit(place, ['check-attr', '-z', '--stdin', 'filter'], { input }),
  );
  const byFilter = new Map<string, string[]>();
  for (const [, path = '', filter = ''] of stdout.toString().matchAll(/([^\0]+)\0filter\0([^\0]*)\0/g)) {
    if (['unspecified', 'unset', 'set'].includes(filter) || !(await needsFilter(join(place.workdir, path)))) continue;
    byFilter.set(filter, [...(byFilter.get(filter) ?? []), path]);
  }
  return [...byFilter].map(([filter, paths]) => ({
    guard: 'unfiltered-file',
    detail: `adds ${list(paths)} raw, but .gitattributes sends it through ${filter === 'lfs' ? 'Git LFS' : `the filter ${list([filter])}`}. Add it by hand, or retry with a hint`,
  }));
}

/** A link, an empty file and a pointer that was moved are stored as they are in any case. */
async function needsFilter(file: string): Promise<boolean> {
  const stats = await ifPresent(lstat(file));
  if (stats?.isSymbolicLink() || stats?.size === 0) return false;
  return !stats || stats.size > MAX_POINTER_BYTES || !(await readText(file))?.startsWith(LFS_POINTER);
}
