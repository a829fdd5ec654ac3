// An agent may leave anything in the folders that it can write to, so nothing here follows a link that it finds there.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { access, lstat, mkdir, mkdtemp, open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { delimiter, isAbsolute, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { DAY } from '../../core/basics/duration.ts';
import { codeOf } from '../../core/basics/errors.ts';

const MAX_RESULT_BYTES = 1024 * 1024;

export type AgentOutput = { text: string } | { problem: string };

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The real paths of those that exist. */
export async function realPaths(paths: readonly string[]): Promise<string[]> {
  const found = await Promise.all(paths.map((path) => realpath(path).catch(() => null)));
  return [...new Set(found.filter((path) => path !== null))];
}

/** Relative folders on the PATH are passed over: they would let a branch supply the program. */
export async function findExecutable(name: string, searchPath = ''): Promise<string | null> {
  const folders = isAbsolute(name) ? [sep] : searchPath.split(delimiter).filter((folder) => isAbsolute(folder));
  for (const file of folders.map((folder) => resolve(folder, name))) {
    try {
      await access(file, constants.X_OK);
      if ((await stat(file)).isFile()) return file;
    } catch {
      // Try the next folder.
    }
  }
  return null;
}

export async function readAnswer(path: string): Promise<AgentOutput> {
  const notRegular = { problem: 'its result is not a readable, regular file' };
  let file;
  try {
    file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? { problem: 'it wrote no result' } : notRegular;
  }
  try {
    const stats = await file.stat();
    if (!stats.isFile()) return notRegular;
    if (stats.size > MAX_RESULT_BYTES) return { problem: 'its result is larger than 1 MiB' };
    const { buffer, bytesRead } = await file.read(Buffer.alloc(stats.size), 0, stats.size, 0);
    const isUtf16 = buffer[0] === 0xff && buffer[1] === 0xfe;
    return { text: buffer.toString(isUtf16 ? 'utf16le' : 'utf8', 0, bytesRead) };
  } finally {
    await file.close();
  }
}

async function remove(path: string): Promise<void> {
  const removeAll = (): Promise<void> => rm(path, { recursive: true, force: true });
  // Go's module cache, for one, is made of read-only folders.
  await removeAll().catch(() => promisify(execFile)('/bin/chmod', ['-R', 'u+rwx', path]).then(removeAll));
}

/** Lends a private folder. Those that a killed worker left behind are cleared a day after their run's time limit. */
export async function withScratch<T>(
  stateDir: string,
  timeoutMs: number,
  use: (path: string) => Promise<T>,
): Promise<T> {
  const parent = join(stateDir, 'scratch');
  await mkdir(parent, { recursive: true, mode: 0o700 });
  for (const name of await readdir(parent)) {
    const stats = await lstat(join(parent, name)).catch(() => null);
    if (stats && Date.now() - stats.mtimeMs > timeoutMs + DAY) await remove(join(parent, name)).catch(() => {});
  }
  const scratch = await mkdtemp(join(await realpath(parent), 'run-'));
  try {
    return await use(scratch);
  } finally {
    // A folder that will not go must not cost the run its result. A later run tries again.
    await remove(scratch).catch(() => {});
  }
}

/** Keeps these entries of `folder` in `shelf` while `use` runs, then puts them back over whatever took their place. */
export async function withMovedAside<T>(
  folder: string,
  names: string[],
  shelf: string,
  use: (moved: string[]) => Promise<T>,
): Promise<T> {
  const moved: string[] = [];
  try {
    for (const name of names) {
      if (!(await lstat(join(folder, name)).catch(() => null))) continue;
      await rename(join(folder, name), join(shelf, name));
      moved.push(name);
    }
    return await use(moved);
  } finally {
    for (const name of moved) {
      await remove(join(folder, name));
      await rename(join(shelf, name), join(folder, name));
    }
  }
}

/** Differs once any file in the checkout was written, added or removed. */
export async function fingerprint(workdir: string): Promise<string> {
  const hash = createHash('sha256');
  const visit = async (folder: string): Promise<void> => {
    const names = await readdir(folder).catch(() => []);
    const paths = names.filter((name) => name !== '.git').map((name) => join(folder, name));
    const entries = await Promise.all(
      paths.map(async (path) => ({ path, stats: await lstat(path).catch(() => null) })),
    );
    for (const { path, stats } of entries) {
      if (stats?.isDirectory()) await visit(path);
      else hash.update(`${path}\0${stats?.ctimeMs}\0${stats?.size}\0`);
    }
  };
  await visit(workdir);
  return hash.digest('hex');
}
