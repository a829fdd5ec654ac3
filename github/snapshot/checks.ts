// The head's checks and suites, from whichever source can see them.
import * as z from 'zod/mini';
import type { CheckSuite, Snapshot } from '../../core/model/snapshot.ts';
import { time } from '../parsing/shapes.ts';
import { pageOf, readAll, selectPage } from './pages.ts';
import { atCommit } from './places.ts';
import { type HeadRequests, unlessRefused } from './requests.ts';
import { headContexts, readRollup, rollup, selectRollup, suites } from './rollup.ts';
import { markRequired } from './rows.ts';
import { readRowsOverRest, readRuns } from './runs.ts';
import { FOLDER, folderOid } from './workflow-files.ts';

export function selectHeadCommit(size: number): string {
  return `oid committedDate ${FOLDER} ${selectRollup(headContexts, size)} ${selectPage(suites, size)}`;
}

export const headCommit = z.object({
  oid: z.string(),
  committedDate: time,
  workflowFolder: folderOid,
  statusCheckRollup: rollup,
  checkSuites: pageOf(suites),
});
export type HeadCommit = z.infer<typeof headCommit>;

export async function readChecks(
  requests: HeadRequests,
  commit: HeadCommit | null,
  { requiredChecks, isFork }: { requiredChecks: string[]; isFork: boolean },
): Promise<Pick<Snapshot, 'checks' | 'suites'>> {
  if (!commit) return { checks: [], suites: [] };
  if (requests.isOpen && requests.areChecksHidden()) {
    const runs = await readRuns(requests, commit.oid);
    return { checks: markRequired(await readRowsOverRest(requests, commit.oid, runs), requiredChecks), suites: runs };
  }

  const checks = await readRollup(requests, headContexts, commit.oid, commit.statusCheckRollup);
  const listed = await readAll(requests, suites, atCommit(commit.oid), commit.checkSuites);
  const reported = new Set(checks.map(({ name }) => name));
  const mayHaveUnseenRun = isFork || checks.length === 0 || requiredChecks.some((name) => !reported.has(name));
  return { checks, suites: requests.isOpen && mayHaveUnseenRun ? await withUnlistedRuns(requests, listed) : listed };
}

async function withUnlistedRuns(requests: HeadRequests, listed: CheckSuite[]): Promise<CheckSuite[]> {
  const runs = await unlessRefused(readRuns(requests, requests.headSha), []);
  const merged = [...listed];
  for (const found of runs) {
    const index = listed.findIndex(({ id, run }) => id === found.id || run?.id === found.run.id);
    const known = listed[index];
    if (!known) merged.push(found);
    // Otherwise the listed suite stands, because it was read at the same moment as the rows.
    else if (found.conclusion === 'ACTION_REQUIRED') merged[index] = found;
    // It was approved between the two answers. Another link would make an open question look changed.
    else if (known.conclusion === 'ACTION_REQUIRED') merged[index] = { ...known, url: found.url };
  }
  return merged;
}
