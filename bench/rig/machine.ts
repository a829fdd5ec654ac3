// What a machine does to the processes on it.
import { execFileSync } from 'node:child_process';
import { statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

const DISK_BYTES = 64 * 1024 ** 2;

/** Goes before a command, and gives it alone a small file system in memory at `folder`. Linux only. */
export function onSmallDisk(folder: string): string[] {
  const mount = `mount -t tmpfs -o size=${DISK_BYTES} tmpfs "$0" && exec "$@"`;
  return ['unshare', '--map-root-user', '--mount', 'sh', '-c', mount, folder];
}

/** `folder` as that process sees it, with its own mounts. */
export function seenBy(pid: number, folder: string): string {
  return `/proc/${pid}/root${folder}`;
}

/** Takes whatever is free on a small disk, and refuses any other. */
export function fillDisk(folder: string): void {
  const { blocks, bsize, bavail } = statfsSync(folder);
  if (blocks * bsize !== DISK_BYTES) throw new Error(`${folder} is not on a disk of this run's own.`);
  try {
    writeFileSync(join(folder, 'filler'), Buffer.alloc(bavail * bsize), { flag: 'a' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
  }
}

/** Stops these processes and all that they have started, as closing a laptop's lid does. */
export async function suspend(roots: number[], ms: number): Promise<void> {
  signalEach(roots, 'SIGSTOP');
  const pids = withDescendants(roots);
  const resume = (): void => signalEach(pids, 'SIGCONT');
  // A watchdog that is stopped could not end its server.
  process.once('exit', resume);
  signalEach(pids, 'SIGSTOP');
  await pause(ms);
  process.off('exit', resume);
  resume();
}

function withDescendants(roots: number[]): number[] {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).matchAll(/(\d+) +(\d+)/g);
  const all = [...rows].map(([, pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
  const family = (root: number): number[] => [
    root,
    ...all.filter(({ parent }) => parent === root).flatMap(({ pid }) => family(pid)),
  ];
  return roots.flatMap(family);
}

function signalEach(pids: number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }
}
