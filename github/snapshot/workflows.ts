// What it takes to predict the head's workflow runs. All of it is shelved, so a quiet read asks for none of it.
import * as z from 'zod/mini';
import { isGitHubError } from '../../core/api/github-error.ts';
import { SECOND } from '../../core/basics/duration.ts';
import { isRunOf } from '../../core/ci/actions/jobs.ts';
import type { WorkflowFolder, Workflows } from '../../core/ci/actions/model.ts';
import { mayBeAwaited, needsChangedPaths } from '../../core/ci/actions/predict.ts';
import { pullRequestName, repoName } from '../../core/model/refs.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { repoPath } from '../client.ts';
import { mapped } from '../parsing/shapes.ts';
import { entriesOf, type List, readPage } from './pages.ts';
import { atPullRequest } from './places.ts';
import { type HeadRequests, unlessRefused } from './requests.ts';
import { type Shelf, shelved } from './shelf.ts';
import { createFolderReader } from './workflow-files.ts';

/** GitHub's filters may look at no more than these. */
const MAX_CHANGED_PATHS = 300;
const STATES_KEPT_MS = 15 * SECOND;
const MAX_STATE_PAGES = 5;
const REFUSED: WorkflowFolder = { files: [], problem: 'GitHub refused to show it' };

interface FolderOids {
  head: string | null;
  base: string | null;
  baseCommittedAt: number;
}

const changedFiles: List<string> = {
  field: 'files',
  what: 'changed files',
  select: () => 'path',
  node: mapped(z.object({ path: z.string() }), ({ path }) => path),
};

const states = z.object({ workflows: z.array(z.object({ path: z.string(), state: z.string() })) });

type ReadWorkflows = (requests: HeadRequests, pr: Snapshot, oids: FolderOids) => Promise<Workflows | undefined>;

/** Gives nothing for a repository that has no workflow files. */
export function createWorkflowsReader(shelf: Shelf): ReadWorkflows {
  const readFolder = createFolderReader(shelf);

  return async (requests, pr, { baseCommittedAt, ...oids }) => {
    const unread = { base: null, baseCommittedAt, changedPaths: null, disabled: [] };
    if (requests.wasRefused('workflowFolder')) return { ...unread, head: REFUSED };
    if (oids.head === null && oids.base === null) return undefined;
    const head = await unlessRefused(readFolder(requests, oids.head), REFUSED);
    const base = oids.base === oids.head ? null : await unlessRefused(readFolder(requests, oids.base), REFUSED);
    const changedPaths = needsChangedPaths({ head, base }) ? await readChangedPaths(requests, shelf, pr) : null;
    const workflows = { ...unread, head, base, changedPaths };

    const runs = [...pr.suites, ...pr.checks].flatMap(({ run }) => run ?? []);
    const absent = mayBeAwaited({ ...pr, workflows }).filter((file) => !runs.some((run) => isRunOf(run, file)));
    if (absent.length === 0) return workflows;
    const { disabled } = await shelved(
      shelf,
      `disabled ${repoName(pr.ref)} ${pr.head.sha}`,
      async () => ({ at: Date.now(), disabled: await unlessRefused(readDisabled(requests), []) }),
      (known) => Date.now() - known.at < STATES_KEPT_MS || absent.every(({ path }) => known.disabled.includes(path)),
    );
    return { ...workflows, disabled };
  };
}

async function readChangedPaths(requests: HeadRequests, shelf: Shelf, pr: Snapshot): Promise<string[] | null> {
  async function load(): Promise<string[] | null> {
    const place = atPullRequest(pr.ref.number);
    const first = await readPage(requests, changedFiles, place);
    if (!first || first.totalCount > MAX_CHANGED_PATHS) return null;
    const paths: string[] = [];
    for await (const path of entriesOf(requests, changedFiles, place, first)) paths.push(path);
    return paths;
  }
  const orUnknown = (error: unknown): null => {
    // GitHub gives up on a diff that is very large.
    if (isGitHubError(error, 'forbidden', 'not-found', 'too-heavy', 'invalid')) return null;
    throw error;
  };
  const key = `changed ${pullRequestName(pr.ref)} ${pr.base.name} ${pr.head.sha}`;
  return (await shelved(shelf, key, async () => ({ paths: await load().catch(orUnknown) }))).paths;
}

async function readDisabled(requests: HeadRequests): Promise<string[]> {
  const disabled: string[] = [];
  for (let page = 1; page <= MAX_STATE_PAGES; page++) {
    const path = `${repoPath(requests.ref)}/actions/workflows?per_page=100&page=${page}`;
    const { workflows } = await requests.get(path, states);
    disabled.push(...workflows.filter(({ state }) => state.startsWith('disabled')).map((one) => one.path));
    if (workflows.length < 100) break;
  }
  return disabled;
}
