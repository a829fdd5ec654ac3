import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

export interface Running {
  pid: number;
  /** Resolves with the next line of its output that matches. */
  printed(pattern: RegExp): Promise<string>;
  /** Resolves with the time from its start to its end, and throws unless its exit code is 0. */
  succeeded(): Promise<number>;
  /** The end of what it has written to stderr. */
  complaints(): string;
  kill(): Promise<unknown>;
}

const KEPT_OUTPUT = 2000;

const children = new Set<ChildProcess>();
// An interrupted benchmark leaves no service behind.
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

/** Runs Node in the HOME of `env`, with that environment and no other. */
export function startNode(args: string[], env: Record<string, string>): Running {
  const startedAt = performance.now();
  const child = spawn(process.execPath, args, { env, cwd: env['HOME'], stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child.on('exit', () => children.delete(child)));
  const closed = once(child, 'close').then(() => performance.now() - startedAt);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let complaints = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (complaints = (complaints + text).slice(-KEPT_OUTPUT)));
  const failure = (): Error => new Error(`\`node ${args.join(' ')}\` ended with ${child.exitCode}.\n${complaints}`);

  return {
    pid: child.pid ?? NaN,
    complaints: () => complaints,
    async printed(pattern) {
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (pattern.test(line.value)) return line.value;
      }
      await closed;
      throw failure();
    },
    async succeeded() {
      const ms = await closed;
      if (child.exitCode !== 0) throw failure();
      return ms;
    },
    kill() {
      child.kill('SIGKILL');
      return closed;
    },
  };
}

/** As `ps` gives it, which on Linux is in whole seconds. */
export function cpuSecondsOf(pid: number): number {
  const clock = execFileSync('ps', ['-o', 'time=', '-p', String(pid)], { encoding: 'utf8' });
  return clock.split(':').reduce((seconds, part) => 60 * seconds + Number(part), 0);
}
