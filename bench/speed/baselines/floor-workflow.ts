// The least that a workflow could do for a pull request: on a signal, one read and, if it is green, one write.
import { condition, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import type { PullRequestRef } from '../../../core/model/refs.ts';

export interface FloorActivities {
  read: (ref: PullRequestRef) => Promise<{ id: string; isGreen: boolean }>;
  write: (id: string) => Promise<void>;
}

const { read, write } = proxyActivities<FloorActivities>({ startToCloseTimeout: '1m' });

export async function floorWorkflow(ref: PullRequestRef): Promise<void> {
  let isWoken = false;
  setHandler(defineSignal('wake'), () => void (isWoken = true));
  for (;;) {
    isWoken = false;
    const { id, isGreen } = await read(ref);
    if (isGreen) return write(id);
    await condition(() => isWoken, '1h');
  }
}
