// The checks of a commit other than the head.
import * as z from 'zod/mini';
import { TooLargeError } from '../../core/api/github-error.ts';
import type { CheckRow } from '../../core/model/snapshot.ts';
import { within } from '../parsing/shapes.ts';
import { askAt, atRepository } from './places.ts';
import type { HeadRequests } from './requests.ts';
import { baseContexts, readRollup, rollup, selectRollup } from './rollup.ts';
import { readRowsOverRest, readRuns, type RunSuite } from './runs.ts';

export const firstRows = within(['statusCheckRollup'], rollup);

export async function readRowsAt(requests: HeadRequests, sha: string): Promise<CheckRow[] | null> {
  const { object: first } = await askAt(requests, {
    name: 'CommitChecks',
    place: atRepository({ sha: ['GitObjectID!', sha] }),
    select: (size) => `object(oid: $sha) { ... on Commit { ${selectRollup(baseContexts, size)} } }`,
    schema: z.object({ object: firstRows }),
  });
  return readRemainingRows(requests, sha, first);
}

/** Null when there are too many. */
export async function readRemainingRows(
  requests: HeadRequests,
  sha: string,
  first: z.infer<typeof firstRows>,
): Promise<CheckRow[] | null> {
  try {
    return requests.areChecksHidden()
      ? await readRowsOverRest(requests, sha, newestOfEach(await readRuns(requests, sha)))
      : await readRollup(requests, baseContexts, sha, first);
  } catch (error) {
    // Scheduled runs pile up on a quiet branch, which is no fault of the pull request.
    if (error instanceof TooLargeError) return null;
    throw error;
  }
}

/** Each run costs a request, and only a workflow's newest says how the commit is now. */
function newestOfEach(runs: RunSuite[]): RunSuite[] {
  const oldestFirst = runs.toSorted((a, b) => a.run.id - b.run.id);
  return [...new Map(oldestFirst.map((suite) => [`${suite.run.workflowId} ${suite.run.event}`, suite])).values()];
}
