// On a Temporal that people share, the inbox shows everybody's pull requests and works only on its user's.
import type { Environment } from '../../core/api/endpoints.ts';
import { messageOf } from '../../core/basics/errors.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import { ownerOf, personalQueue, TASK_QUEUE } from '../../workflows/contract.ts';
import { pollersOf, postingOfWatch, type Posting } from '../instance/queues.ts';
import { whoAmI } from '../instance/who-am-i.ts';
import { RUNNING } from '../instance/workflows.ts';
import { warn } from '../terminal/output.ts';

export async function postingOfInbox(access: TemporalAccess, env: Environment): Promise<Posting> {
  if (access.role !== 'external') return postingOfWatch(access, env, []);
  const idle = { taskQueue: TASK_QUEUE, workOn: [] };
  const hasAny = async (test: string): Promise<boolean> =>
    (await access.client.workflow.count(`${RUNNING} AND TaskQueue ${test}`)).count > 0;
  if (!(await hasAny(`STARTS_WITH '${personalQueue('')}'`))) return idle;
  const login = await whoAmI(env).catch((error: unknown) => warn(`No worker is started here. ${messageOf(error)}`));
  if (!login) return idle;
  const own = personalQueue(login);
  return (await hasAny(`= ${JSON.stringify(own)}`)) ? { taskQueue: own, workOn: [own], login } : idle;
}

/** A query that no worker takes would hang until its deadline, and hold up the cards behind it. */
export async function expectWorker(access: TemporalAccess, taskQueue: string): Promise<void> {
  if (access.role !== 'external' || (await pollersOf(access, taskQueue)).length > 0) return;
  const owner = ownerOf(taskQueue);
  const mend = owner ? `${owner} runs "pr-shepherd watch" or "pr-shepherd inbox"` : 'the service runs again';
  throw new Error(`No worker is running for it. It is paused until ${mend}.`);
}
