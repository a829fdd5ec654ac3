// GitHub Actions: reruns, cancellation, and what a failed check left behind.
import * as z from 'zod/mini';
import { isGitHubError } from '../../core/api/github-error.ts';
import type { CheckRow } from '../../core/model/snapshot.ts';
import { clip } from '../../core/basics/text.ts';
import { type Repo, type RepoClient, repoPath } from '../client.ts';
import { mapped, maybe, nodesOf } from '../parsing/shapes.ts';
import type { CallOptions } from '../transport/sender.ts';
import { readJobLog } from './job-log.ts';
import type { RecentFailures } from './recent.ts';

// Every refusal of a rerun is a 403, as a missing permission is. Only the words tell them apart.
const ALREADY_RUNNING = /already running/i;
const NEVER_AGAIN = /over a month ago|cannot be (retried|re-?run)|(maximum|limit)\b.*\bre-?runs?|re-?run limit/i;

const LONGEST_TEXT = 4000;

function runPath(repo: Repo, runId: number): string {
  return `${repoPath(repo)}/actions/runs/${runId}`;
}

/** After a failure that `mayHaveApplied`, `readRun` tells whether the attempt has risen. */
export async function rerun(
  client: RepoClient,
  repo: Repo,
  runId: number,
  { failedOnly, ...options }: { failedOnly: boolean } & CallOptions,
): Promise<'started' | 'already-running' | 'refused'> {
  try {
    await client.rest('POST', `${runPath(repo, runId)}/${failedOnly ? 'rerun-failed-jobs' : 'rerun'}`, null, options);
    return 'started';
  } catch (error) {
    if (isGitHubError(error, 'forbidden') && ALREADY_RUNNING.test(error.message)) return 'already-running';
    if (isGitHubError(error, 'forbidden') && NEVER_AGAIN.test(error.message)) return 'refused';
    throw error;
  }
}

/** In upper case, as in a snapshot. */
export interface RunState {
  status: string;
  conclusion: string | null;
  attempt: number;
}

const runState = mapped(
  z.object({ status: maybe(z.string()), conclusion: maybe(z.string()), run_attempt: maybe(z.number()) }),
  ({ status, conclusion, run_attempt }): RunState => ({
    status: status?.toUpperCase() ?? 'QUEUED',
    conclusion: conclusion?.toUpperCase() ?? null,
    attempt: run_attempt ?? 1,
  }),
);

export function readRun(client: RepoClient, repo: Repo, runId: number, options?: CallOptions): Promise<RunState> {
  return client.rest('GET', runPath(repo, runId), runState, options);
}

export async function cancelRun(
  client: RepoClient,
  repo: Repo,
  runId: number,
  options?: CallOptions,
): Promise<'cancelled' | 'already-finished'> {
  try {
    await client.rest('POST', `${runPath(repo, runId)}/cancel`, null, options);
    return 'cancelled';
  } catch (error) {
    if (isGitHubError(error, 'stale')) return 'already-finished';
    throw error;
  }
}

interface Annotation {
  message: string;
  path: string;
  line: number;
}

export interface FailureEvidence {
  failedStep: string | null;
  /** Null for a check that is not an Actions job. */
  jobName: string | null;
  /** The failures, or else the lesser ones. */
  annotations: Annotation[];
  summary: string | null;
  /** The job passed in an earlier attempt of its run. */
  passedBefore: boolean;
  /** Null for a check that has none. Nothing is sent until it is read, which may throw `LogUnavailableError`. */
  log: AsyncIterable<Uint8Array> | null;
}

/** All that a failed check left behind but its log. */
export type FailureFacts = Omit<FailureEvidence, 'log'> & { endedAt: number | null };

interface EvidenceOptions extends CallOptions {
  recent?: RecentFailures<FailureFacts> | undefined;
  /** The run's list of jobs will be needed then, and it holds this job too. */
  wasRerun?: boolean;
}

export async function readFailureEvidence(
  client: RepoClient,
  repo: Repo,
  check: CheckRow,
  { recent, ...options }: EvidenceOptions = {},
): Promise<FailureEvidence> {
  const jobPath = jobPathOf(repo, check);
  const load = (): Promise<FailureFacts> => readFacts(client, repo, check, options);
  const { endedAt, ...facts } = await (recent && check.run
    ? recent.facts.get(`${check.id} ${check.summary}`, load)
    : load());
  if (facts.jobName === null) return { ...facts, log: null };
  const download = readJobLog(client, { path: `${jobPath}/logs`, endedAt }, options);
  return { ...facts, log: recent?.log(jobPath, download) ?? download };
}

async function readFacts(
  client: RepoClient,
  repo: Repo,
  check: CheckRow,
  options: EvidenceOptions,
): Promise<FailureFacts> {
  const [output, { own, others }] = await Promise.all([
    check.databaseId === null ? null : unlessRefused(readOutput(client, check, options)),
    readJobs(client, repo, check, options),
  ]);
  const all = output?.annotations ?? [];
  const failures = all.filter(({ annotationLevel }) => annotationLevel === 'FAILURE');
  return {
    failedStep: own ? failedStepOf(own) : null,
    jobName: own?.name ?? null,
    annotations: (failures.length > 0 ? failures : all).map(({ message, path, location }) => ({
      message: clip(message, LONGEST_TEXT),
      path,
      line: location.start.line,
    })),
    summary: clip([check.summary, output?.summary].filter(Boolean).join('\n'), LONGEST_TEXT) || null,
    passedBefore: own ? passedBefore(own, others) : false,
    endedAt: Date.parse(own?.completed_at ?? '') || null,
  };
}

const job = z.object({
  id: z.number(),
  run_id: z.number(),
  run_attempt: maybe(z.number()),
  name: z.string(),
  conclusion: maybe(z.string()),
  completed_at: maybe(z.string()),
  steps: maybe(z.array(z.object({ name: z.string(), conclusion: maybe(z.string()) }))),
});

type Job = z.infer<typeof job>;

/** The check's job and, after a rerun, the run's first hundred: a miss among those costs no more than a hint. */
async function readJobs(
  client: RepoClient,
  repo: Repo,
  check: CheckRow,
  { wasRerun, ...options }: EvidenceOptions,
): Promise<{ own: Job | null; others: Job[] }> {
  if (!check.run) return { own: null, others: [] };
  const path = `${runPath(repo, check.run.id)}/jobs?filter=all&per_page=100`;
  const list = async (): Promise<Job[]> =>
    (await unlessRefused(client.rest('GET', path, z.object({ jobs: z.array(job) }), options)))?.jobs ?? [];
  const listed = wasRerun ? await list() : undefined;
  const own =
    listed?.find(({ id }) => String(id) === jobIdOf(check)) ??
    (await unlessRefused(client.rest('GET', jobPathOf(repo, check), job, options)));
  // A check that a job created through the API belongs to the run, yet its id is no job's, or another run's job's.
  if (own?.run_id !== check.run.id) return { own: null, others: [] };
  return { own, others: listed ?? ((own.run_attempt ?? 1) > 1 ? await list() : []) };
}

function passedBefore({ run_attempt, name }: Job, others: Job[]): boolean {
  const attempt = run_attempt ?? 1;
  const earlier = others.filter((one) => one.name === name && (one.run_attempt ?? attempt) < attempt);
  // Two jobs of a run can share a name, and then a pass may be the other's.
  const isUnique = new Set(earlier.map((one) => one.run_attempt)).size === earlier.length;
  return isUnique && earlier.some(({ conclusion }) => conclusion === 'success');
}

/** The two ids are usually equal, but only the address is sure to have the job's. */
function jobIdOf({ url, run, databaseId }: CheckRow): string {
  const [, runId, jobId] = /\/actions\/runs\/(\d+)\/job\/(\d+)(?:$|[/?#])/.exec(url) ?? [];
  return jobId !== undefined && Number(runId) === run?.id ? jobId : String(databaseId);
}

function jobPathOf(repo: Repo, check: CheckRow): string {
  return `${repoPath(repo)}/actions/jobs/${jobIdOf(check)}`;
}

function failedStepOf({ steps }: Job): string | null {
  const stepThat = (...endings: string[]): string | undefined =>
    steps?.find(({ conclusion }) => endings.includes(conclusion ?? ''))?.name;
  return stepThat('failure', 'timed_out') ?? stepThat('cancelled') ?? null;
}

const OUTPUT = `
  query CheckOutput($id: ID!) {
    rateLimit { cost }
    node(id: $id) {
      ... on CheckRun {
        summary
        annotations(first: 100) { nodes { annotationLevel message path location { start { line } } } }
      }
    }
  }`;

const output = z.object({
  summary: maybe(z.string()),
  annotations: nodesOf(
    z.object({
      annotationLevel: maybe(z.string()),
      message: z.string(),
      path: z.string(),
      location: z.object({ start: z.object({ line: z.number() }) }),
    }),
  ),
});

/** Null for a fine-grained token, which may not read check runs but still gets the job and its log. */
async function readOutput(
  client: RepoClient,
  { id }: CheckRow,
  options?: CallOptions,
): Promise<z.infer<typeof output> | null> {
  const { node } = await client.query(OUTPUT, { id }, z.object({ node: maybe(output) }), {
    ...options,
    tolerate: ({ type }) => type === 'FORBIDDEN' || type === 'NOT_FOUND',
  });
  return node;
}

/** Each part of the evidence is of use without the others. */
async function unlessRefused<T>(request: Promise<T>): Promise<T | null> {
  try {
    return await request;
  } catch (error) {
    if (isGitHubError(error, 'not-found', 'forbidden', 'invalid')) return null;
    throw error;
  }
}
