// A commit's workflow runs, jobs and statuses, as REST gives them.
import * as z from 'zod/mini';
import { baseName } from '../../core/basics/paths.ts';
import type { CheckRow, CheckSuite, WorkflowRun } from '../../core/model/snapshot.ts';
import { repoPath } from '../client.ts';
import { mapped, maybe, time } from '../parsing/shapes.ts';
import { checkLimit, type Limited } from './limits.ts';
import { type HeadRequests, UnsettledError } from './requests.ts';
import { statusRow } from './rows.ts';

export type RunSuite = CheckSuite & { run: WorkflowRun };

const PAGE_SIZE = 100;

const upperCase = mapped(z.string(), (word) => word.toUpperCase());

const run = mapped(
  z.object({
    id: z.number(),
    check_suite_node_id: maybe(z.string()),
    name: maybe(z.string()),
    path: maybe(z.string()),
    event: z.string(),
    workflow_id: maybe(z.number()),
    status: maybe(upperCase),
    conclusion: maybe(upperCase),
    created_at: time,
    html_url: z.string(),
  }),
  (found): RunSuite => ({
    id: found.check_suite_node_id ?? `run-${found.id}`,
    status: found.status ?? 'QUEUED',
    conclusion: found.conclusion,
    createdAt: found.created_at,
    url: found.html_url,
    run: {
      id: found.id,
      event: found.event,
      workflowId: found.workflow_id,
      workflowName: found.name ?? 'workflow',
      // A ruleset's workflow has its revision after an `@`.
      ...(found.path && { fileName: baseName(found.path.replace(/@.*/s, '')) }),
    },
  }),
);

const job = mapped(
  z.object({
    id: z.number(),
    node_id: z.string(),
    name: z.string(),
    status: upperCase,
    conclusion: maybe(upperCase),
    html_url: maybe(z.string()),
  }),
  ({ id, node_id, html_url, ...row }) => ({ ...row, id: node_id, databaseId: id, url: html_url ?? '' }),
);

const status = mapped(
  z.object({
    node_id: z.string(),
    context: z.string(),
    state: upperCase,
    target_url: maybe(z.string()),
    description: maybe(z.string()),
  }),
  (found) => statusRow({ ...found, id: found.node_id, targetUrl: found.target_url, isRequired: false }),
);

export function readRuns(requests: HeadRequests, sha: string): Promise<RunSuite[]> {
  return readList(requests, 'check suites', `actions/runs?head_sha=${sha}&`, 'workflow_runs', run);
}

/**
 * The rows for a token that may not read check runs, as no fine-grained one may: the jobs of these runs, and the
 * commit's statuses. This cannot see the check runs of other apps, or those that a job creates through the API. A
 * required one then counts as missing, and an optional one goes unnoticed.
 */
export async function readRowsOverRest(requests: HeadRequests, sha: string, runs: RunSuite[]): Promise<CheckRow[]> {
  const rows = await readList(requests, 'checks', `commits/${sha}/status?`, 'statuses', status);
  for (const { run } of runs) {
    const jobs = await readList(requests, 'checks', `actions/runs/${run.id}/jobs?filter=latest&`, 'jobs', job);
    rows.push(...jobs.map((found) => ({ ...found, isRequired: false, summary: null, app: 'github-actions', run })));
    checkLimit(requests.ref, 'checks', rows.length);
  }
  return rows;
}

/** `path` ends where the paging parameters can follow. */
async function readList<T extends { id: string }>(
  requests: HeadRequests,
  what: Limited,
  path: string,
  field: string,
  entry: z.ZodMiniType<T>,
): Promise<T[]> {
  const schema = z.intersection(z.object({ total_count: z.number() }), z.object({ [field]: z.array(entry) }));
  const entries = new Map<string, T>();
  for (let page = 1; ; page++) {
    const answer = await requests.get(`${repoPath(requests.ref)}/${path}per_page=${PAGE_SIZE}&page=${page}`, schema);
    checkLimit(requests.ref, what, answer.total_count);
    for (const found of answer[field] ?? []) entries.set(found.id, found);
    if (entries.size >= answer.total_count) return [...entries.values()];
    if (page * PAGE_SIZE >= answer.total_count) throw new UnsettledError(requests.ref, `its ${what} kept changing`);
  }
}
