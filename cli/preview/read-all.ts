import { isGitHubError } from '../../core/api/github-error.ts';
import { messageOf } from '../../core/basics/errors.ts';
import type { Action } from '../../core/model/decision.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import { foresee, type Sighting } from '../../core/preview/foresee.ts';
import type { OpenPullRequest } from '../../github/pull-request/open.ts';

/** GitHub asks for few requests at once, and one read makes several. */
const AT_ONCE = 4;

export interface Previewed {
  pr: string;
  title: string;
  url: string;
  /** `error` when it could not be read. */
  action: Action | 'error';
  reason: string;
  sighting?: Sighting;
}

/** One for each, in order. `stoppedBy` is a failure after which it was no use to ask for the rest. */
export async function readAll(
  open: OpenPullRequest[],
  read: (ref: PullRequestRef) => Promise<Sighting>,
  onProgress: (done: number) => void,
): Promise<{ all: Previewed[]; stoppedBy: string | null }> {
  const all: Previewed[] = [];
  let stoppedBy: string | null = null;
  let done = 0;

  async function previewOne(ref: PullRequestRef): Promise<Pick<Previewed, 'action' | 'reason' | 'sighting'>> {
    if (stoppedBy) return { action: 'error', reason: `Not read. ${stoppedBy}` };
    try {
      const sighting = await read(ref);
      return { ...foresee(sighting), sighting };
    } catch (error) {
      if (isGitHubError(error, 'rate-limit', 'auth')) stoppedBy ??= error.message;
      return { action: 'error', reason: `Not read. ${messageOf(error)}` };
    }
  }

  const queue = open.entries();
  async function work(): Promise<void> {
    for (const [index, { ref, title, url }] of queue) {
      all[index] = { pr: pullRequestName(ref), title, url, ...(await previewOne(ref)) };
      if (!stoppedBy) onProgress(++done);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return { all, stoppedBy };
}
