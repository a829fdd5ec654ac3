import { spawn, type ChildProcess } from 'node:child_process';
import type { Environment } from '../../core/api/endpoints.ts';

// The shell leaves a watchdog behind and becomes the program. The watchdog reads a pipe that only we can write to, so
// it wakes when we end, however we end. It kills its own process group: no pid is kept that could have been reused.
const WATCHDOG = 'exec 4<&0; (read -r _ <&4; kill -s KILL 0) >/dev/null 2>&1 3<&- & exec "$@" </dev/null 4<&-';

interface TetherOptions {
  env: Environment;
  /** A descriptor that the program keeps open for as long as it lives. */
  holdFd: number | undefined;
}

/** Starts a program that cannot outlive this process, in a session of its own, where Ctrl-C does not reach it. */
export function spawnTethered(command: readonly string[], { env, holdFd }: TetherOptions): ChildProcess {
  // Node closes the child's input when the child exits, which ends the watchdog too.
  return spawn('/bin/sh', ['-c', WATCHDOG, 'sh', ...command], {
    env,
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe', holdFd ?? 'ignore'],
  });
}
