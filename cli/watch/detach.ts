// `watch --detach`, and the process that it leaves behind, which ends when no pull request is left.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { loadConfig } from '../../config/load.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { createLog } from '../../worker/log.ts';
import { findTemporalBinary, isExternal, openTemporal, type TemporalAccess } from '../../worker/temporal/index.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import { hosting } from '../instance/hosting.ts';
import { RUNNING } from '../instance/workflows.ts';
import { onInterruption } from '../terminal/interruption.ts';
import { note, type GlobalOptions } from '../terminal/output.ts';
import { handOver, type Errand } from './shepherd.ts';

const CHECK_MS = 1000;

type ChildStatus = { taskQueue: string } | { error: string };

export async function detach(errand: Errand, { config }: GlobalOptions): Promise<number> {
  const { env } = errand;
  // Here, where its progress can be seen.
  if (!isExternal(env)) await findTemporalBinary({ env, onProgress: note });
  const main = fileURLToPath(new URL('main.js', import.meta.url));
  const child = spawn(process.execPath, [main, 'background', ...(config ? ['--config', config] : [])], {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  try {
    const died = once(child, 'exit').then((): [ChildStatus] => [
      { error: 'The background process ended as it started.' },
    ]);
    child.send(errand.refs);
    const [report]: ChildStatus[] = await Promise.race([once(child, 'message'), died]);
    if (!report || 'error' in report) throw new Error(report?.error);
    const access = await openTemporal({ env });
    await handOver(access, errand, report.taskQueue).finally(() => access.close());
    note('It goes on in the background. `pr-shepherd list` and `show` tell how it is going; `stop` ends it.');
    return 0;
  } finally {
    if (child.connected) child.disconnect();
    child.unref();
  }
}

export async function runInBackground({ config }: GlobalOptions): Promise<void> {
  const { env } = process;
  const report = (message: ChildStatus): void => {
    if (process.connected) process.send?.(message);
  };
  const handedOver = process.connected ? once(process, 'disconnect') : Promise.resolve();
  const told = process.connected ? once(process, 'message') : null;
  const { exitCode } = onInterruption();
  try {
    const [refs = []]: PullRequestRef[][] = (await told) ?? [];
    const { settings } = await loadConfig({ file: config, cwd: process.cwd(), env });
    await hosting({
      env,
      settings,
      refs,
      async run(access, lost, { taskQueue, workOn }) {
        report({ taskQueue });
        await Promise.race([handedOver.then(() => untilNotNeeded(access, workOn, lost)), exitCode]);
      },
    });
  } catch (error) {
    createLog({ env, to: 'file' }).error({ err: error }, 'The background process failed');
    report({ error: messageOf(error) });
    throw error;
  }
}

async function untilNotNeeded(access: TemporalAccess, queues: string[], signal: AbortSignal): Promise<void> {
  if (access.role === 'external' && queues.length === 0) return;
  const ours =
    access.role === 'external' ? ` AND TaskQueue IN (${queues.map((one) => JSON.stringify(one)).join(', ')})` : '';
  // Several times in a row, because the index lags behind a start and behind continue-as-new.
  for (let empty = 0; empty < 3;) {
    await pause(CHECK_MS, undefined, { signal });
    const running = await access.client.workflow.count(RUNNING + ours).catch(() => null);
    empty = running?.count === 0 ? empty + 1 : 0;
  }
}
