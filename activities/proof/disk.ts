import { execFile } from 'node:child_process';
import { statfs } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../core/basics/duration.ts';

export const GB = 1024 ** 3;
const MIN_FREE_BYTES = GB;
const CHECK_EVERY_MS = SECOND / 2;

/** Follows no link. What it cannot read, or what goes away meanwhile, counts as nothing. */
export function diskUsage(folders: string[]): Promise<number> {
  return new Promise((resolve) => {
    execFile('/usr/bin/env', ['du', '-skc', '--', ...folders], { env: { PATH: '/usr/bin:/bin' } }, (_, stdout) =>
      resolve(Number(/(\d+)\s+total\s*$/.exec(stdout)?.[1] ?? 0) * 1024),
    );
  });
}

async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}

/**
 * Resolves when the folders, which share a disk, hold more than `maxBytes` or have nearly filled it, and rejects on an abort.
 * Free space is cheap to ask for, so they are measured only when that has fallen, which may be somebody else's doing.
 */
export async function untilTooFull(
  folders: [string, ...string[]],
  maxBytes: number,
  signal: AbortSignal,
): Promise<void> {
  const atFirst = await freeBytes(folders[0]);
  const limit = Math.min(maxBytes, Math.max(atFirst - MIN_FREE_BYTES, atFirst / 2));
  for (let measuredAt = atFirst; ;) {
    await sleep(CHECK_EVERY_MS, undefined, { signal });
    const free = await freeBytes(folders[0]);
    if (Math.abs(measuredAt - free) < limit / 10) continue;
    measuredAt = free;
    if ((await diskUsage(folders)) > limit) return;
  }
}
