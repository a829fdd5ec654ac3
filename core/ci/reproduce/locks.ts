// Which lock files a package manager can bring up to date, and what it starts from.
import { baseName } from '../../basics/paths.ts';
import { folderOf, isUnder, within } from './invocations.ts';
import { MANAGERS, type PackageManager } from './managers.ts';
import { filesIn, plainScript } from './setup.ts';
import type { LocalScript } from './types.ts';

export interface LockFile extends Pick<PackageManager, 'program' | 'manifest'> {
  path: string;
  merges: NonNullable<PackageManager['lock']>['merges'];
  update: LocalScript;
  /** What of the update's changes is kept. */
  outputs: string[];
}

const REGION = /^<{7}.*\n([^]*?)^\|{7}.*\n[^]*?^={7}\r?\n([^]*?)^>{7}.*\n?/gm;
const AFFECTS_LOCK = /ependencies|^(?:overrides|resolutions|workspaces|pnpm|name|version)$/;

export function lockFilesIn(paths: readonly string[]): LockFile[] {
  const all = new Set(paths);
  return MANAGERS.flatMap(({ program, manifest, lock }) =>
    paths.flatMap((path) => {
      if (baseName(path) !== lock?.file) return [];
      const folder = folderOf(path);
      const has = filesIn(all, folder);
      // Go keeps indirect dependencies in the manifest.
      const outputs = program === 'go' ? [path, within(folder, manifest) ?? path] : [path];
      const update = plainScript(lock.update(has), folder);
      return has(manifest) ? [{ path, program, manifest, merges: lock.merges, update, outputs }] : [];
    }),
  );
}

/** The manifests among `paths` for which `lock` is the nearest lock file. */
export function manifestsOf(lock: LockFile, locks: LockFile[], paths: readonly string[]): string[] {
  const { folder } = lock.update;
  const inner = locks.filter(
    ({ manifest, update }) => manifest === lock.manifest && update.folder !== folder && isUnder(update.folder, folder),
  );
  return paths.filter(
    (path) =>
      baseName(path) === lock.manifest &&
      isUnder(path, folder) &&
      !inner.some(({ update }) => isUnder(path, update.folder)),
  );
}

/** Another version of npm may rewrite a whole lock file, so an edit of a package's scripts is no reason to run it. */
export function mayOutdateLock(manifest: string, before: string | null, after: string | null): boolean {
  if (baseName(manifest) !== 'package.json') return true;
  const essence = (text: string | null): string =>
    JSON.stringify(Object.entries(JSON.parse(text ?? '{}') as object).filter(([key]) => AFFECTS_LOCK.test(key)));
  try {
    return essence(before) !== essence(after);
  } catch {
    return true;
  }
}

export function hasMarkers(text: string): boolean {
  return /^<{7} /m.test(text);
}

/** Null when one side has deleted the file, which is a choice and no merge. */
export function startingText({ merges }: LockFile, conflicted: string): string | null {
  if (/^[<>]{7} .*, which has no such file$/m.test(conflicted)) return null;
  if (merges === 'markers') return conflicted;
  return conflicted.replace(REGION, (_, ours: string, theirs: string) => (merges === 'both' ? ours + theirs : theirs));
}
