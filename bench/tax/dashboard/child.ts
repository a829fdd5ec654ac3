// A run that the dashboard started. It has a process of its own, so that serving the page adds nothing to its times.
import { once } from 'node:events';
import { note } from '../../../cli/terminal/output.ts';
import { messageOf } from '../../../core/basics/errors.ts';
import { watchForInterruption } from '../interruption.ts';
import { type Job, runBenchmark } from '../run/run.ts';
import { Store } from '../store.ts';

export type Order = Job & { folder: string };
export type ChildMessage = { id: number } | { error: string };

const order = JSON.parse(process.argv[2] ?? '') as Order;
const answer = (message: ChildMessage): void => void process.send?.(message, undefined, undefined, () => {});
const orphaned = new AbortController();
const signal = AbortSignal.any([watchForInterruption(), orphaned.signal]);
void once(process, 'disconnect').then(() => orphaned.abort());
process.channel?.unref();

try {
  const store = new Store(order.folder);
  await runBenchmark(order, { store, env: process.env, signal, note, onStart: ({ id }) => answer({ id }) });
  store.close();
} catch (error) {
  answer({ error: messageOf(error) });
  process.exitCode = 1;
}
