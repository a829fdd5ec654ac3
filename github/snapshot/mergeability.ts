import * as z from 'zod/mini';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { repoPath } from '../client.ts';
import { maybe } from '../parsing/shapes.ts';
import type { HeadRequests } from './requests.ts';

type Mergeability = Pick<Snapshot, 'mergeable' | 'mergeStateStatus'>;

const answer = z.object({
  head: z.object({ sha: z.string() }),
  mergeable: maybe(z.boolean()),
  mergeable_state: maybe(z.string()),
});

/** GitHub works it out only once it is asked, so a second look often has the answer. */
export async function readMergeability(
  requests: HeadRequests,
  { mergeable, mergeStateStatus }: Mergeability,
): Promise<Mergeability> {
  if (!requests.isOpen || mergeable !== 'UNKNOWN') return { mergeable, mergeStateStatus };
  const again = await requests.get(`${repoPath(requests.ref)}/pulls/${requests.ref.number}`, answer);
  if (again.head.sha !== requests.headSha || again.mergeable === null) return { mergeable, mergeStateStatus };
  return {
    mergeable: again.mergeable ? 'MERGEABLE' : 'CONFLICTING',
    mergeStateStatus: again.mergeable_state?.toUpperCase() ?? 'UNKNOWN',
  };
}
