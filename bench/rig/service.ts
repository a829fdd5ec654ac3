import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';

/** A running `worker` or `webhooks` command. */
export interface Service {
  pid: number;
  /** Resolves once it says that it runs. */
  started: Promise<{ webhookUrl: string | null }>;
  /** True if it ended although nobody killed it. */
  hasCrashed(): boolean;
  /** Null where there is no `/proc`. */
  peakMegabytes(): number | null;
  /** Stops it for this long, as Ctrl-Z or a machine that swaps would. */
  freeze(ms: number): Promise<void>;
  /** SIGTERM asks it to stop. */
  kill(signal?: 'SIGKILL' | 'SIGTERM'): Promise<void>;
}

export function startService([program = '', ...args]: string[], env: Record<string, string>, logFile: string): Service {
  const log = openSync(logFile, 'a');
  const child = spawn(program, [...args, '--format', 'json'], {
    env,
    cwd: env['HOME'],
    stdio: ['ignore', 'pipe', log],
  });
  closeSync(log);
  let wasKilled = false;
  const killNow = (): void => void child.kill('SIGKILL');
  process.once('exit', killNow);
  const exited = once(child, 'exit').then(() => void process.off('exit', killNow));

  async function readStart(): Promise<{ webhookUrl: string | null }> {
    let printed = '';
    for await (const line of createInterface(child.stdout!)) {
      printed += line;
      if (/^(\{.*)?\}$/.test(line)) return JSON.parse(printed);
    }
    throw new Error(`pr-shepherd did not start:\n${readFileSync(logFile, 'utf8').slice(-2000)}`);
  }

  return {
    pid: child.pid ?? 0,
    started: readStart(),
    hasCrashed: () => !wasKilled && (child.exitCode !== null || child.signalCode !== null),
    peakMegabytes() {
      if (process.platform !== 'linux') return null;
      return Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]) / 1024);
    },
    async freeze(ms) {
      child.kill('SIGSTOP');
      await pause(ms);
      child.kill('SIGCONT');
    },
    kill(signal = 'SIGKILL') {
      if (child.kill(signal)) wasKilled = true;
      return exited;
    },
  };
}

/** Exiting ends the processes that were started, which dying of the signal would not. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
}
