// Gives a person's answer to a workflow, and waits until it is taken or refused.
import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { ServiceError, type WorkflowHandle } from '@temporalio/client';
import { codeOf } from '../../core/basics/errors.ts';
import type { Answer } from '../../core/model/answers.ts';
import { STATUS } from '../../worker/temporal/grpc-status.ts';
import { decideUpdate } from '../../workflows/contract.ts';

const PAUSES_MS = [100, 400, 1500];

/** Temporal drops an update whose task fails, as one does when a signal overtakes continue-as-new. */
function wasDropped(error: unknown): boolean {
  return error instanceof ServiceError && codeOf(error.cause) === STATUS.failedPrecondition;
}

export async function sendAnswer(handle: WorkflowHandle, answer: Answer): Promise<void> {
  const updateId = randomUUID();
  for (let tries = 0; ; tries++) {
    try {
      await handle.executeUpdate(decideUpdate, { args: [answer], updateId });
      return;
    } catch (error) {
      if (!wasDropped(error) || tries === PAUSES_MS.length) throw error;
      await pause(PAUSES_MS[tries]);
    }
  }
}
