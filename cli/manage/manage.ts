// `list`, `show`, `stop` and `decide`.
import { setTimeout as pause } from 'node:timers/promises';
import { WorkflowUpdateFailedError, type WorkflowHandle } from '@temporalio/client';
import { SECOND } from '../../core/basics/duration.ts';
import { readAnswer, type Answer } from '../../core/model/answers.ts';
import { messageOf } from '../../core/basics/errors.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { oneLine } from '../../core/basics/text.ts';
import { workflowUrl, type TemporalAccess } from '../../worker/temporal/index.ts';
import { SEARCH_ATTRIBUTES, stateQuery } from '../../workflows/contract.ts';
import { describeState } from './describe-state.ts';
import { currentUser } from '../instance/current-user.ts';
import { heldDiff } from '../instance/held-diff.ts';
import { sendAnswer } from '../instance/send-answer.ts';
import { withClient } from '../instance/with-client.ts';
import { findWorkflow, listWorkflows, RUNNING, statesOf } from '../instance/workflows.ts';
import { note, print, type GlobalOptions } from '../terminal/output.ts';
import { whichPullRequest } from '../target/which-pull-request.ts';

/** Past this many, `list` shows what Temporal has indexed, and does not ask each workflow for its reason. */
const MAX_ASKED = 200;

const PAUSED = 'Nothing is running, so shepherding is paused. `pr-shepherd watch` or `pr-shepherd serve` resumes it.';

function noteIfPaused(access: TemporalAccess | null): void {
  if (access?.role === 'owner') note(PAUSED);
}

export async function list({ format }: GlobalOptions): Promise<void> {
  const rows = await withClient(process.env, async (access) => {
    if (!access) return [];
    const infos = await listWorkflows(access, RUNNING);
    const states = infos.length <= MAX_ASKED ? await statesOf(access, infos) : [];
    if (infos.length > 0) noteIfPaused(access);
    return infos.map(({ workflowId, runId, typedSearchAttributes: indexed }, index) => {
      const state: PullRequestState | undefined = states[index];
      return {
        pr: state?.pr ?? workflowId.split('/').slice(-2).join('/'),
        workflowId,
        phase: state?.phase ?? indexed.get(SEARCH_ATTRIBUTES.phase) ?? 'watching',
        action: state?.action ?? null,
        reason: state?.escalation?.message ?? state?.problem?.message ?? state?.reason ?? null,
        author: state?.view?.author ?? indexed.get(SEARCH_ATTRIBUTES.author) ?? null,
        headSha: state?.headSha ?? indexed.get(SEARCH_ATTRIBUTES.head) ?? null,
        webUrl: workflowUrl(access, workflowId, runId),
      };
    });
  });
  // The index lags a moment behind a workflow that has just ended.
  const running = rows
    .filter(({ phase }) => phase !== 'done')
    .toSorted((a, b) => a.pr.localeCompare(b.pr, 'en', { numeric: true }));
  const width = Math.max(...running.map(({ pr }) => pr.length));
  print(format, running, (all) =>
    all.length === 0
      ? 'No pull request is being shepherded.'
      : all
          .map(({ pr, phase, reason }) =>
            `${pr.padEnd(width)}  ${phase.padEnd(9)}  ${oneLine(reason ?? '', 120)}`.trim(),
          )
          .join('\n'),
  );
}

export async function show(target: string | undefined, { format }: GlobalOptions): Promise<void> {
  const ref = await whichPullRequest(target, process.env);
  await withClient(process.env, async (access) => {
    const { state, webUrl } = await findWorkflow(access, ref);
    print(format, state, () => describeState(state, access?.role === 'owner' ? null : webUrl));
    if (!state.outcome) noteIfPaused(access);
  });
}

export async function showDiff(target: string | undefined, { format }: GlobalOptions): Promise<void> {
  const ref = await whichPullRequest(target, process.env);
  await withClient(process.env, async (access) => {
    const found = await findWorkflow(access, ref);
    const held = await heldDiff(found);
    if (!held) throw new Error(`No change is held on ${found.state.pr}. "pr-shepherd show" says where it stands.`);
    print(format, held, ({ diff }) => diff.replace(/\n$/, ''));
  });
}

export async function decide(
  target: string | undefined,
  given: Record<string, unknown>,
  { format }: GlobalOptions,
): Promise<void> {
  const answer = readAnswer({ ...given, by: currentUser() });
  if (typeof answer === 'string') throw new Error(answer);
  const ref = await whichPullRequest(target, process.env);
  await withClient(process.env, async (access) => {
    const { handle, state } = await findWorkflow(access, ref);
    const isStop = answer.decision === 'stop';
    if (state.outcome && !isStop) throw new Error(`${state.pr} is no longer shepherded. ${state.reason}`);
    if (!state.outcome) {
      await sendAnswer(handle, answer).catch((error: unknown) => {
        throw error instanceof WorkflowUpdateFailedError ? new Error(`${state.pr}: ${messageOf(error.cause)}`) : error;
      });
      // So that the agent is gone, and nothing more is written, by the time this command returns.
      if (isStop) await untilStopped(handle, state);
    }
    print(format, { pr: state.pr, decision: answer.decision, accepted: !state.outcome }, () =>
      confirmation(state, answer),
    );
    if (!isStop) noteIfPaused(access);
  });
}

/** A `watch` that comes at the same moment takes the workflow up again, so the timeline is asked as well. */
async function untilStopped(handle: WorkflowHandle, before: PullRequestState): Promise<void> {
  const lastSeq = before.timeline.at(-1)?.seq ?? 0;
  const ended = handle.result().then(() => true);
  while (!(await Promise.race([ended, pause(SECOND, false, { ref: false })]))) {
    const { timeline } = await handle.query(stateQuery);
    if (timeline.some(({ seq, action }) => seq > lastSeq && action === 'cancel')) return;
  }
}

function confirmation({ pr, outcome, reason }: PullRequestState, { decision }: Answer): string {
  if (outcome) return `${pr} had already ended. ${reason}`;
  return decision === 'stop' ? `Stopped shepherding ${pr}.` : `${pr}: ${decision} was accepted.`;
}
