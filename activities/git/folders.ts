import { chmod, mkdir, mkdtemp, readdir, realpath, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../../core/basics/errors.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { ifPresent } from './files.ts';

/** For folders whose process cannot be asked: another host's, or one whose id is in use again. */
const ABANDONED_AFTER_MS = 24 * 60 * 60_000;

/** A new folder that is named after this process. Those that dead processes left are removed first. */
export async function createJobFolder(cacheDir: string): Promise<string> {
  const root = join(cacheDir, 'work');
  await mkdir(root, { recursive: true, mode: 0o700 });
  const thisHost = fingerprint(hostname());
  for (const name of await readdir(root)) {
    const [host, pid] = name.split('-');
    const createdAt = (await ifPresent(stat(join(root, name))))?.mtimeMs ?? Date.now();
    const dead = host === thisHost && !isRunning(Number(pid));
    if (dead || Date.now() - createdAt > ABANDONED_AFTER_MS) await removeFolder(join(root, name));
  }
  return realpath(await mkdtemp(join(root, `${thisHost}-${process.pid}-`)));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Never fails: a job's result matters more, and a later job removes what is left. */
export async function removeFolder(folder: string): Promise<void> {
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true, maxRetries: 2 });
  await remove()
    .catch(() => makeWritable(folder).then(remove))
    .catch(() => {});
}

/** Some build tools, such as Go's, leave read-only folders. */
async function makeWritable(folder: string): Promise<void> {
  await chmod(folder, 0o700);
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await makeWritable(join(folder, entry.name));
  }
}
