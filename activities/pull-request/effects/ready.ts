import type { Effect } from '../../../core/model/decision.ts';
import { withObstacle } from '../../../core/remember/after-effect.ts';
import { GitHubError } from '../../../core/api/github-error.ts';
import { withHead } from '../../../core/model/memory.ts';
import { convertToDraft, markReady, merge, mutateOrThrow } from '../../../github/pull-request/writes.ts';
import type { Done, Step } from './step.ts';

const IN_NATIVE_STACK = /part of a stack|stacked (?:PR|pull request)|asynchronous merge|merge-async/i;
const STACK_REFUSAL =
  "It is part of one of GitHub's native stacks, which refuse this kind of merge. Merge it on GitHub, where the stack goes in together.";

export async function markAsReady(step: Step): Promise<Done> {
  const { pr, memory } = step.situation;
  const { headSha } = await markReady(step.client, pr.id, { signal: step.signal });
  if (headSha === pr.head.sha)
    return { memory: withHead(memory, { markedReady: true, readyRequest: null }), note: 'Marked ready for review.' };
  // This write takes no expected head, so a push that slipped in can only be made good afterwards.
  return backToDraft(step);
}

export async function backToDraft({ situation: { pr, memory }, client }: Step): Promise<Done> {
  await mutateOrThrow(client, convertToDraft(pr.id));
  const note = 'A push arrived just as it was marked ready, so it is a draft again.';
  return { memory: withHead(memory, { readyRequest: null }), idle: 'stale', note };
}

export async function mergeHead(
  { situation, client, signal }: Step,
  method: Extract<Effect, { kind: 'merge' }>['method'],
): Promise<Done> {
  const { pr, memory, head } = situation;
  const sent = { sends: head.merge?.sends ?? 1, baseSha: pr.base.sha };
  try {
    const result = await merge(client, { pullRequestId: pr.id, method, expectedHeadSha: pr.head.sha }, { signal });
    return {
      memory: withHead(memory, { merge: { ...sent, at: Date.now(), accepted: true } }),
      note: result === 'queued' ? 'Added to the merge queue.' : `Merged (${method}).`,
    };
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    // A refusal's outcome is known, so it does not count among the tries that got no answer.
    const earlier = sent.sends > 1 ? { ...sent, sends: sent.sends - 1, at: 0, accepted: false } : null;
    const unsent = withHead(memory, { merge: earlier });
    if (IN_NATIVE_STACK.test(error.message))
      return { memory: withObstacle(unsent, 'merge-failed', STACK_REFUSAL), idle: 'no-op' };
    if (error.mayHaveApplied) throw error;
    if (error.kind === 'forbidden' || error.kind === 'invalid')
      return { memory: withObstacle(unsent, 'merge-failed', error.message), idle: 'no-op' };
    return { memory: unsent, idle: 'stale', note: error.message, failure: error.kind };
  }
}
