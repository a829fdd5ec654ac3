import { WorkflowNotFoundError } from '@temporalio/client';
import type { RepoRef } from '../../core/model/refs.ts';
import type { Legacy } from '../../core/repository/legacy.ts';
import {
  identifySignal,
  inheritSignal,
  REPOSITORY_ID_MEMO,
  REPOSITORY_WORKFLOW,
  repositoryStart,
  repositoryWorkflowId,
} from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';

export function createRenaming({ temporal, taskQueue }: ActivityContext): {
  /** Tells the workflows that have this repository under another name to hand over. Gives those that still run. */
  recallPredecessors(repo: RepoRef, id: string): Promise<string[]>;
  bequeath(heir: RepoRef, legacy: Legacy): Promise<void>;
} {
  return {
    // GitHub does not tell a repository's former names, and the webhook that does may be lost.
    async recallPredecessors(repo, id) {
      const query = `WorkflowType = '${REPOSITORY_WORKFLOW}' AND ExecutionStatus = 'Running' AND TaskQueue = ${JSON.stringify(taskQueue)}`;
      const running: string[] = [];
      for await (const { workflowId, memo } of temporal.workflow.list({ query })) {
        if (memo?.[REPOSITORY_ID_MEMO] !== id || workflowId === repositoryWorkflowId(repo, taskQueue)) continue;
        try {
          await temporal.workflow.getHandle(workflowId).signal(identifySignal);
          running.push(workflowId);
        } catch (error) {
          if (!(error instanceof WorkflowNotFoundError)) throw error;
        }
      }
      return running;
    },

    async bequeath(heir, legacy) {
      const options = {
        ...repositoryStart(heir, taskQueue),
        signal: inheritSignal,
        signalArgs: [legacy] satisfies [Legacy],
      };
      await temporal.workflow.signalWithStart(REPOSITORY_WORKFLOW, options);
    },
  };
}
