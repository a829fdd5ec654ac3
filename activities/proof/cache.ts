// Downloads that are kept between fixes. Code can write to its cache, so only code of the same origin shares one.
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, realpath, rename, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DAY } from '../../core/basics/duration.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { removeFolder } from '../git/folders.ts';
import { diskUsage, GB } from './disk.ts';

const MAX_BYTES = 5 * GB;
const SIZE_FILE = 'bytes';
const LEASE = 'lease-';

export interface DownloadCache {
  /** The part that a sandbox may write to. What the host keeps about it lies outside. */
  folder: string;
  /** Notes its size, and evicts the caches that were used longest ago until all fit. */
  close(): Promise<void>;
}

/** Each pull request from a fork has a cache of its own, since approving one says nothing about another. */
export function cacheOwner({ ref, head }: Pick<Snapshot, 'ref'> & { head: Pick<Snapshot['head'], 'isFork'> }): string {
  return `${ref.host}/${ref.owner}/${ref.name}${head.isFork ? `#${ref.number}` : ''}`.toLowerCase();
}

export async function openDownloadCache(stateDir: string, owner: string, maxBytes = MAX_BYTES): Promise<DownloadCache> {
  const root = join(stateDir, 'downloads');
  const entry = join(root, createHash('sha256').update(owner).digest('hex').slice(0, 32));
  const [files, lease] = [join(entry, 'files'), join(entry, LEASE + randomUUID())];
  await mkdir(files, { recursive: true, mode: 0o700 });
  await writeFile(lease, '');
  return {
    folder: await realpath(files),
    async close() {
      await writeFile(join(entry, SIZE_FILE), String(await diskUsage([files])));
      await removeFolder(lease);
      await utimes(entry, new Date(), new Date());
      await evict(root, maxBytes);
    },
  };
}

async function evict(root: string, maxBytes: number): Promise<void> {
  const entries = await Promise.all((await readdir(root)).map((name) => describe(join(root, name))));
  let kept = 0;
  // What is in use stays whatever its age, so it takes its room first.
  const byClaim = entries.toSorted((a, b) => Number(b.isInUse) - Number(a.isInUse) || b.usedAt - a.usedAt);
  for (const { folder, bytes, isInUse } of byClaim) {
    if (isInUse || kept + bytes <= maxBytes) {
      kept += bytes;
      continue;
    }
    // A fix that starts now must find all of it or nothing.
    const doomed = join(root, `evicted-${randomUUID()}`);
    await rename(folder, doomed).catch(() => {});
    await removeFolder(doomed);
  }
}

async function describe(folder: string): Promise<{ folder: string; usedAt: number; bytes: number; isInUse: boolean }> {
  const changedAt = async (path: string): Promise<number> => (await stat(path).catch(() => null))?.mtimeMs ?? 0;
  const leases = (await readdir(folder).catch(() => [])).filter((name) => name.startsWith(LEASE));
  const times = await Promise.all(leases.map((name) => changedAt(join(folder, name))));
  return {
    folder,
    usedAt: await changedAt(folder),
    bytes: Number(await readFile(join(folder, SIZE_FILE), 'utf8').catch(() => 0)),
    // A worker that was killed leaves its lease behind.
    isInUse: times.some((time) => Date.now() - time < DAY),
  };
}
