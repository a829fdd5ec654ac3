// Gives a person's answer to a workflow, and waits until it is taken or refused.
import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { isGrpcServiceError, ServiceError, type WorkflowHandle } from '@temporalio/client';
import type { Answer } from '../../core/model/answers.ts';
import { decideUpdate } from '../../workflows/contract.ts';

const FAILED_PRECONDITION = 9;
const PAUSES_MS = [100, 400, 1500];

/** Temporal drops an update whose task fails, as one does when a signal overtakes continue-as-new. */
function wasDropped(error: unknown): boolean {
  const code: number | null =
    error instanceof ServiceError && isGrpcServiceError(error.cause) ? error.cause.code : null;
  return code === FAILED_PRECONDITION;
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
