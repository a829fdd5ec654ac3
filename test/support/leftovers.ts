import { expect } from '@jest/globals';
import type { WorkflowHandle } from '@temporalio/client';
import { untrackSignal } from '../../workflows/contract.ts';

type Test = { concurrent: boolean; status?: string };

/**
 * A workflow that its test leaves open would poll until the file ends, and slow every later test. Jest runs no
 * `afterEach` for concurrent tests, so each start ends those whose test is over. Tests in series may share a workflow.
 */
export function trackLeftovers() {
  const owners = new Map<WorkflowHandle, Test>();
  return async function started(handle: WorkflowHandle) {
    const test = expect.getState().currentTestIdentity?.() as Test | undefined;
    if (test?.concurrent) owners.set(handle, test);
    for (const [earlier, { status }] of owners) {
      // Most have closed by themselves, which makes this fail.
      if (status === 'done' && owners.delete(earlier)) await end(earlier).catch(() => {});
    }
  };
}

/** A workflow that is terminated cannot tell its repository's, which would go on sweeping for it. */
async function end(handle: WorkflowHandle) {
  await handle.terminate('Its test is over.');
  const [repository, number] = handle.workflowId.split('#');
  await handle.client.getHandle(repository).signal(untrackSignal, { number: Number(number) });
}
