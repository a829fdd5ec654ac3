// Has the package manager settle a lock file that conflicts, or that an edit has outdated.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as lockFiles from '../../core/ci/reproduce/locks.ts';
import type { LockFile } from '../../core/ci/reproduce/locks.ts';
import type { Checkpoints } from '../git/types.ts';
import type { ScriptRun } from './run-script.ts';
import type { Workbench } from './workbench.ts';

export async function textIn(files: Checkpoints, tree: string, path: string): Promise<string | null> {
  const oid = (await files.list(tree)).get(path);
  return oid ? files.readBlob(oid) : null;
}

/** Leaves the checkout at the tree that it gives, or at `tree` when the package manager fails. */
export async function updateLock(
  workbench: Workbench,
  workdir: string,
  tree: string,
  lock: LockFile,
): Promise<{ tree: string } | { failure: ScriptRun }> {
  const { files } = workbench;
  const text = await textIn(files, tree, lock.path);
  let start = tree;
  if (text !== null && lockFiles.hasMarkers(text)) {
    // After this, the path is a plain file behind no link.
    await files.restore(tree);
    await writeFile(join(workdir, lock.path), lockFiles.startingText(lock, text) ?? text);
    start = (await files.save()).tree;
  }
  const ran = await workbench.applyTools(start, [lock.update], 'setup');
  const updated = await files.blend(tree, ran.tree, (path) => lock.outputs.includes(path));
  const result = await textIn(files, updated, lock.path);
  const isSettled = ran.code === 0 && result !== null && !lockFiles.hasMarkers(result);
  await files.restore(isSettled ? updated : tree);
  return isSettled ? { tree: updated } : { failure: ran };
}

/** Those of `locks` whose manifests have changed since `before`, in a way that can matter. */
export async function staleLocks(
  files: Checkpoints,
  locks: LockFile[],
  before: string,
  tree: string,
): Promise<LockFile[]> {
  const [old, now] = await Promise.all([files.list(before), files.list(tree)]);
  const changed = [...new Set([...old.keys(), ...now.keys()])].filter((path) => old.get(path) !== now.get(path));
  const read = (oid: string | undefined): Promise<string | null> => (oid ? files.readBlob(oid) : Promise.resolve(null));
  const stale: LockFile[] = [];
  for (const lock of locks.filter(({ path }) => now.has(path))) {
    const verdicts = lockFiles
      .manifestsOf(lock, locks, changed)
      .map(async (path) => lockFiles.mayOutdateLock(path, await read(old.get(path)), await read(now.get(path))));
    if ((await Promise.all(verdicts)).includes(true)) stale.push(lock);
  }
  return stale;
}
