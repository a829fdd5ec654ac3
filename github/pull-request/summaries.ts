// Where each of many pull requests stands, in a few fields and for one point a request.
import * as z from 'zod/mini';
import { successorTest } from '../../core/ci/current.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import { batchVariables, type PageRequest } from '../repository/batches.ts';
import type { RepoClient } from '../client.ts';
import { isMissingSubject, missingPullRequest, missingRepository } from '../parsing/missing.ts';
import { maybe, nodesOf, pageInfo, within } from '../parsing/shapes.ts';
import { suites } from '../snapshot/rollup.ts';
import type { GraphqlProblem } from '../transport/classify.ts';

const PULL_REQUESTS_PER_QUERY = 25;
/** Of 100 threads each. */
const MAX_PAGES = 10;

export interface PullRequestSummary {
  number: number;
  title: string;
  state: string;
  isDraft: boolean;
  mergeStateStatus: string;
  reviewDecision: string | null;
  unresolvedThreads: number;
  /** GitHub's rollup state. Null when nothing has reported, or the credentials may not read checks. */
  ciState: string | null;
  threadsTruncated: boolean;
}

const rollup = z.object({ state: z.string(), commit: within(['checkSuites'], nodesOf(suites.node)) });
const page = z.object({
  number: z.number(),
  title: z.string(),
  state: z.string(),
  isDraft: z.boolean(),
  mergeStateStatus: z.string(),
  reviewDecision: maybe(z.string()),
  reviewThreads: z.object({ pageInfo, nodes: z.array(within(['isResolved'], z.boolean())) }),
  statusCheckRollup: maybe(rollup),
});
type SummaryPage = z.infer<typeof page>;
const answer = z.record(z.string(), maybe(z.object({ pullRequest: maybe(page) })));

/** In the order asked for. The client's credential must serve all of them. */
export async function readSummaries(
  client: RepoClient,
  refs: readonly PullRequestRef[],
): Promise<PullRequestSummary[]> {
  const standings: PullRequestSummary[] = [];
  const queue = refs.map((ref, index) => ({ ref, index, cursor: null as string | null, pagesRead: 0 }));
  while (queue.length > 0) {
    for (const [request, found] of await readPages(client, queue.splice(0, PULL_REQUESTS_PER_QUERY))) {
      const { reviewThreads, statusCheckRollup, ...fields } = found;
      const { hasNextPage, endCursor } = reviewThreads.pageInfo;
      const unresolved = reviewThreads.nodes.filter((isResolved) => !isResolved).length;
      standings[request.index] = {
        ...fields,
        unresolvedThreads: (standings[request.index]?.unresolvedThreads ?? 0) + unresolved,
        ciState: statusCheckRollup && ciStateOf(statusCheckRollup),
        threadsTruncated: hasNextPage,
      };
      const pagesRead = request.pagesRead + 1;
      if (hasNextPage && pagesRead < MAX_PAGES) queue.push({ ...request, cursor: endCursor, pagesRead });
    }
  }
  return standings;
}

/** The rollup says SUCCESS while a workflow has yet to start its jobs, and when one failed outside any job. */
function ciStateOf({ state, commit }: z.infer<typeof rollup>): string {
  if (state !== 'SUCCESS') return state;
  const checkSuites = commit ?? [];
  const hasSuccessor = successorTest(checkSuites.map(({ run }) => run));
  const current = checkSuites.filter(({ run }) => !hasSuccessor(run));
  if (current.some(({ run, conclusion }) => conclusion === 'STARTUP_FAILURE' || (run && conclusion === 'FAILURE')))
    return 'FAILURE';
  return current.some(({ run, status }) => run && status !== 'COMPLETED') ? 'PENDING' : 'SUCCESS';
}

async function readPages<Request extends PageRequest>(
  client: RepoClient,
  requests: Request[],
): Promise<[Request, SummaryPage][]> {
  const { parameters, variables } = batchVariables(requests);
  const document = `query Standings(${parameters}) { rateLimit { cost } ${requests.map(selection).join('\n')} }`;
  const data = await client.query(document, variables, answer, { tolerate });
  return requests.map((request, i) => {
    const repository = data[`p${i}`];
    if (!repository) throw missingRepository(request.ref);
    if (!repository.pullRequest) throw missingPullRequest(request.ref, request.ref.number);
    return [request, repository.pullRequest];
  });
}

function tolerate(problem: GraphqlProblem): boolean {
  const isAboutChecks = problem.path?.some((field) => field === 'statusCheckRollup' || field === 'checkSuites');
  return isMissingSubject(problem) || (problem.type === 'FORBIDDEN' && isAboutChecks === true);
}

function selection(_request: PageRequest, i: number): string {
  return `p${i}: repository(owner: $owner${i}, name: $name${i}) {
    pullRequest(number: $number${i}) {
      number title state isDraft mergeStateStatus reviewDecision
      reviewThreads(first: 100, after: $after${i}) { pageInfo { hasNextPage endCursor } nodes { isResolved } }
      statusCheckRollup { state commit { checkSuites(last: 100) { nodes { ${suites.select(100)} } } } }
    }
  }`;
}
