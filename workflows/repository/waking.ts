import { ApplicationFailure, getExternalWorkflowHandle, isCancellation } from '@temporalio/workflow';
import type { RepoRef } from '../../core/model/refs.ts';
import { numbersIn, type EnrolmentMemory, type WakeMemory } from '../../core/repository/memory.ts';
import { untrack } from '../../core/repository/tracking.ts';
import { pullRequestWorkflowId, wakeSignal } from '../contract.ts';
import type { Duty } from './duty.ts';

/** Temporal allows a workflow 2,000 signals in flight. */
const BATCH = 100;

export function waking(repo: RepoRef, memory: WakeMemory & EnrolmentMemory): Duty {
  async function wakeOne(number: number): Promise<void> {
    const times = memory.wakes[number] ?? [];
    const tracked = memory.tracked[number];
    const print = memory.wakePrints[number];
    delete memory.wakes[number];
    delete memory.wakePrints[number];
    const handle = getExternalWorkflowHandle(pullRequestWorkflowId({ ...repo, number }));
    try {
      await Promise.all(times.map((at) => handle.signal(wakeSignal, { afterMs: Math.max(0, at - Date.now()), print })));
    } catch (error) {
      if (isCancellation(error)) throw error;
      // A new workflow may have sent `track` in the meantime.
      if (isGone(error) && memory.tracked[number] === tracked) untrack(memory, number, Date.now());
    }
  }

  return {
    summary: 'Until pull requests are woken',
    dueAt: () => (Object.keys(memory.wakes).length > 0 ? 0 : null),
    async step() {
      await Promise.all(numbersIn(memory.wakes).slice(0, BATCH).map(wakeOne));
    },
  };
}

function isGone(error: unknown): boolean {
  return error instanceof ApplicationFailure && error.type === 'ExternalWorkflowExecutionNotFound';
}
