// The logs and conversations that a question is about. No history holds them, so they are read from GitHub.
import { diagnoseCheck } from '../../activities/pull-request/effects/diagnose.ts';
import { createPullRequestReader } from '../../activities/pull-request/read.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { SECOND } from '../../core/basics/duration.ts';
import { clip } from '../../core/basics/text.ts';
import { mentionFeedback } from '../../core/messages/mentions.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { Settings } from '../../core/model/settings.ts';
import type { Feedback } from '../../core/review/feedback.ts';
import { isOwn } from '../../core/review/markers.ts';
import { isTrusted } from '../../core/review/people.ts';
import type { Situation } from '../../core/situation/situation.ts';
import { createGitHub } from '../../github/client.ts';
import { memoryQuery } from '../../workflows/contract.ts';
import type { FoundWorkflow } from '../instance/workflows.ts';
import type { QuotedThread, QuestionEvidence } from './shapes.ts';

const PATIENCE_MS = 20 * SECOND;
const MAX_LOGS = 5;
const MAX_CONVERSATIONS = 10;
const MAX_BODY_CHARS = 10_000;

export function createEvidenceReader(
  env: Environment,
  settings: Settings,
): (found: FoundWorkflow) => Promise<QuestionEvidence> {
  const github = createGitHub({ env, writeSpacingMs: 0, retries: 1 });
  const read = createPullRequestReader({ github, settings });

  function refOf({ handle, state }: FoundWorkflow): PullRequestRef {
    const [owner = '', name = '', number] = state.pr.split(/[/#]/);
    const host = handle.workflowId.split('/').at(-3) ?? 'github.com';
    if (host !== github.endpoints.host.toLowerCase())
      throw new Error(`It is on ${host}, and this command is set up for ${github.endpoints.host}.`);
    return { host, owner, name, number: Number(number) };
  }

  async function gather(found: FoundWorkflow, signal: AbortSignal): Promise<QuestionEvidence> {
    const memory = await found.handle.query(memoryQuery);
    const { subjects = [], details = [] } = memory.escalation ?? {};
    if (subjects.length + details.length === 0) return { logs: [], conversations: [], omitted: 0 };
    const ref = refOf(found);
    const { situation } = await read({ ref, enrolment: found.state.enrolment, handoff: undefined, memory }, signal);
    const isMeant = (item: { subject: string; url: string }): boolean =>
      subjects.includes(item.subject) || details.some(({ url }) => url && url === item.url);
    const checks = situation.checks.failing.filter(isMeant);
    const feedback = situation.feedback.filter(isMeant);
    const step = { situation, client: github.for(ref), signal };
    const logs = await Promise.all(
      checks.slice(0, MAX_LOGS).map(async (check) => {
        const { excerpt, reason } = await diagnoseCheck(step, check);
        return { name: check.name, url: check.url, excerpt: excerpt || reason };
      }),
    );
    const conversations = feedback.slice(0, MAX_CONVERSATIONS).map((item) => conversationOf(situation, item));
    return { logs, conversations, omitted: checks.length + feedback.length - logs.length - conversations.length };
  }

  return (found) => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    return gather(found, signal).catch((error: unknown) => {
      throw signal.aborted ? new Error('GitHub did not answer in time.') : error;
    });
  };
}

/** What the agent is not shown is not shown here either, or a person might pass it on as guidance. */
function conversationOf({ pr, settings }: Situation, item: Feedback): QuotedThread {
  const comments = item.comments
    .filter(({ isMinimized }) => !isMinimized)
    .map((comment) => {
      const { author, body, createdAt: at } = comment;
      // Our own markers are HTML comments, which GitHub does not show.
      if (isOwn(comment, pr.viewer))
        return { author: 'pr-shepherd', at, body: body.replace(/<!--[^>]*-->/g, '').trim() };
      const shown = isTrusted(author, pr, settings) ? clip(body, MAX_BODY_CHARS) : null;
      return { author: author?.login ?? 'unknown', at, body: shown };
    });
  return { ...mentionFeedback(item), comments };
}
