// Queries about several of a repository's pull requests. Each also tells its current name and its config file.
import * as z from 'zod/mini';
import type { RepoRef } from '../../core/model/refs.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import type { RepoClient } from '../client.ts';
import { isMissingSubject, missingRepository } from '../parsing/missing.ts';
import { maybe, pageInfo } from '../parsing/shapes.ts';
import { blob, CONFIG_FILES } from '../snapshot/overview.ts';
import type { GraphqlProblem } from '../transport/classify.ts';

export interface RepositoryFacts {
  id: string;
  repo: RepoRef;
  isArchived: boolean;
  openCount: number;
  configFile: Snapshot['configFile'];
}

/** Some pull requests by their numbers, or one page of the open ones. */
type Selection = { numbers: readonly number[] } | { cursor: string | null; size: number };

interface RepositoryQuery<PullRequest> {
  name: string;
  selection: Selection;
  /** Of each pull request. */
  fields: string;
  schema: z.ZodMiniType<PullRequest>;
}

interface RepositoryPage<PullRequest> {
  repository: RepositoryFacts;
  pullRequests: PullRequest[];
  /** Null on the last page. */
  cursor: string | null;
}

export async function askRepository<PullRequest>(
  client: RepoClient,
  repo: RepoRef,
  question: RepositoryQuery<PullRequest>,
): Promise<RepositoryPage<PullRequest>> {
  const pullRequest = maybe(question.schema);
  const basics = z.object({
    id: z.string(),
    name: z.string(),
    owner: z.object({ login: z.string() }),
    isArchived: z.boolean(),
    open: z.object({ totalCount: z.number() }),
    yml: blob,
    yaml: blob,
    list: maybe(z.object({ pageInfo, nodes: z.array(pullRequest) })),
  });
  const { repository: found } = await client.query(
    documentFor(question),
    { owner: repo.owner, name: repo.name },
    z.object({ repository: maybe(z.catchall(basics, pullRequest)) }),
    // The workflow tries again on a timer, with a smaller page if need be.
    { retries: 0, tolerate: (problem) => isMissingSubject(problem) || isHiddenDetail(problem) },
  );
  if (!found) throw missingRepository(repo);
  const { id, name, owner, isArchived, open, yml, yaml, list, ...byNumber } = found;
  const configFile = yml ? { name: CONFIG_FILES.yml, ...yml } : yaml && { name: CONFIG_FILES.yaml, ...yaml };
  const current = { host: repo.host, owner: owner.login, name };
  return {
    repository: { id, repo: current, isArchived, openCount: open.totalCount, configFile },
    pullRequests: (list?.nodes ?? Object.values(byNumber)).filter((one) => one !== null),
    cursor: list?.pageInfo.hasNextPage ? list.pageInfo.endCursor : null,
  };
}

/** A fine-grained token may not read check runs or suites. */
function isHiddenDetail({ type, path = [] }: GraphqlProblem): boolean {
  return type === 'FORBIDDEN' && path.some((step) => step === 'statusCheckRollup' || step === 'headRef');
}

function documentFor({ name, selection, fields }: RepositoryQuery<unknown>): string {
  const pullRequests = 'numbers' in selection ? selectByNumber(selection.numbers) : selectPage(selection);
  return `
    query ${name}($owner: String!, $name: String!) {
      rateLimit { cost }
      repository(owner: $owner, name: $name) {
        id name owner { login } isArchived
        open: pullRequests(states: OPEN) { totalCount }
        yml: object(expression: "HEAD:${CONFIG_FILES.yml}") { ... on Blob { oid byteSize } }
        yaml: object(expression: "HEAD:${CONFIG_FILES.yaml}") { ... on Blob { oid byteSize } }
        ${pullRequests}
      }
    }
    ${pullRequests && `fragment Fields on PullRequest { ${fields} }`}`;
}

function selectByNumber(numbers: readonly number[]): string {
  return numbers.map((number) => `pr${number}: pullRequest(number: ${number}) { ...Fields }`).join('\n');
}

/** By age, because an order that changes between pages would skip some. */
function selectPage({ cursor, size }: { cursor: string | null; size: number }): string {
  const range = `first: ${size}, after: ${JSON.stringify(cursor)}`;
  return `
    list: pullRequests(states: OPEN, ${range}, orderBy: { field: CREATED_AT, direction: ASC }) {
      pageInfo { hasNextPage endCursor }
      nodes { ...Fields }
    }`;
}
