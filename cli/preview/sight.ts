import { diagnose } from '../../activities/pull-request/effects/diagnose.ts';
import type { ReadPullRequest } from '../../activities/pull-request/read.ts';
import { newMemory } from '../../core/model/memory.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { Sighting } from '../../core/preview/foresee.ts';
import { failuresToRemedy } from '../../core/situation/remedies.ts';
import type { RepoClient } from '../../github/client.ts';

/** Reads one pull request, and the logs of its failed checks. */
export async function sight(read: ReadPullRequest, client: RepoClient, ref: PullRequestRef): Promise<Sighting> {
  const { signal } = new AbortController();
  const { situation } = await read({ ref, enrolment: 'request', memory: newMemory(Date.now()) }, signal);
  const { pr: snapshot, feedback, policy, now } = situation;
  const failed = failuresToRemedy(situation, 'diagnose').map(({ check }) => check.id);
  const { memory } = await diagnose({ situation, client }, failed);
  return { snapshot, feedback, findings: memory.head?.findings ?? {}, policy, now };
}
