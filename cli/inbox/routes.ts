// What the page can ask for.
import { WorkflowNotFoundError, WorkflowUpdateFailedError } from '@temporalio/client';
import type { Environment } from '../../core/api/endpoints.ts';
import { SECOND } from '../../core/basics/duration.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { readAnswer } from '../../core/model/answers.ts';
import type { Settings } from '../../core/model/settings.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import { PULL_REQUEST_WORKFLOW } from '../../workflows/contract.ts';
import { currentUser } from '../instance/current-user.ts';
import { heldDiff } from '../instance/held-diff.ts';
import { sendAnswer } from '../instance/send-answer.ts';
import { stateOf, type FoundWorkflow } from '../instance/workflows.ts';
import { createEvidenceReader } from './evidence.ts';
import { listRows } from './listing.ts';
import { particularsOf } from './particulars.ts';
import { HttpError, type InboxRoutes } from './server.ts';
import type { Listing } from './shapes.ts';
import { expectWorker } from './workers.ts';

const PATIENCE_MS = 30 * SECOND;

interface InboxSource {
  access: TemporalAccess;
  env: Environment;
  settings: Settings;
  sinceMs: number;
}

export function createRoutes({ access, env, settings, sinceMs }: InboxSource): InboxRoutes {
  const { client } = access;
  const readEvidence = createEvidenceReader(env, settings);
  const inTime = <Result>(call: () => Promise<Result>): Promise<Result> =>
    client.withDeadline(Date.now() + PATIENCE_MS, call);

  async function find(query: URLSearchParams): Promise<FoundWorkflow> {
    const missing = new HttpError(404, 'No such pull request is shepherded.');
    const id = query.get('workflowId');
    if (!id) throw missing;
    const handle = client.workflow.getHandle(id);
    const info = await inTime(() => handle.describe()).catch((error: unknown) => {
      throw error instanceof WorkflowNotFoundError ? missing : error;
    });
    if (info.type !== PULL_REQUEST_WORKFLOW) throw missing;
    if (info.status.name !== 'COMPLETED') await expectWorker(access, info.taskQueue);
    return { handle, state: await stateOf(access, info), webUrl: null };
  }

  return {
    'GET listing': async (): Promise<Listing> => ({ rows: await inTime(() => listRows(access, sinceMs)), sinceMs }),
    'GET particulars': async (query) => particularsOf((await find(query)).state),
    'GET evidence': async (query) => readEvidence(await find(query)),

    async 'GET held-diff'(query) {
      const held = await heldDiff(await find(query));
      if (held?.sha !== query.get('sha')) throw new HttpError(409, 'That change is no longer held.');
      return held.diff;
    },

    async 'POST answer'(query, body) {
      const answer = readAnswer(body);
      if (typeof answer === 'string') throw new HttpError(400, answer);
      if (!answer.question) throw new HttpError(400, 'An answer must name its question.');
      const { handle, state } = await find(query);
      if (!state.escalation) throw new HttpError(409, `The question is no longer open. ${state.reason}`);
      if (state.escalation.sha && !answer.head) throw new HttpError(400, 'An answer must name its commit.');
      // The workflow itself compares both, in the same step in which it takes the answer.
      await inTime(() => sendAnswer(handle, { ...answer, by: currentUser() })).catch((error: unknown) => {
        throw error instanceof WorkflowUpdateFailedError ? new HttpError(409, messageOf(error.cause)) : error;
      });
      return null;
    },
  };
}
