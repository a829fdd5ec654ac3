import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE } from '../../../core/basics/duration.ts';

const PROBE_MS = 50;
const PATIENCE_MS = 10 * MINUTE;

/** Whether `holds` came true in time. */
export async function within(limitMs: number, holds: () => boolean | Promise<boolean>): Promise<boolean> {
  const deadline = Date.now() + limitMs;
  while (!(await holds())) {
    if (Date.now() > deadline) return false;
    await pause(PROBE_MS);
  }
  return true;
}

export async function until(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
  if (!(await within(PATIENCE_MS, holds))) throw new Error(`Gave up waiting until ${what}.`);
}

/** In order, and `width` at a time. */
export async function inParallel<Item>(
  items: readonly Item[],
  width: number,
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const queue = items.values();
  const drain = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: width }, drain));
}
