import { ActivityFailure, isCancellation, rootCause, condition } from '@temporalio/workflow';
import { messageOf } from '../../core/basics/errors.ts';
import type { ReadFailure } from '../../core/repository/schedule.ts';

/** One of the workflow's standing jobs. All that it has yet to do is in the memory, so it can stop after any step. */
export interface Duty {
  /** Of its timer. */
  summary: string;
  /** Null while there is nothing to do. */
  dueAt(): number | null;
  step(): Promise<void>;
}

export async function perform(duty: Duty, isOver: () => boolean, onChange: () => void): Promise<void> {
  while (!isOver()) {
    const dueAt = duty.dueAt();
    const hasChanged = (): boolean => isOver() || duty.dueAt() !== dueAt;
    if (dueAt === null) await condition(hasChanged);
    else if (dueAt > Date.now()) await condition(hasChanged, dueAt - Date.now(), { summary: duty.summary });
    else await duty.step();
    onChange();
  }
}

/** For `catch`: an activity that has run out of attempts is one more thing to wait out. */
export function asFailure(error: unknown): { failure: ReadFailure } {
  if (isCancellation(error)) throw error;
  const message = error instanceof ActivityFailure ? rootCause(error) : undefined;
  return { failure: { kind: 'transient', message: message ?? messageOf(error), retryAt: null } };
}
