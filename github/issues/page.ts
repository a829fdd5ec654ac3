// One request that reads a page of each of several issues.
import * as z from 'zod/mini';
import { batchVariables, type PageRequest } from '../repository/batches.ts';
import type { Repo, RepoClient } from '../client.ts';
import type { QueryOptions } from '../transport/graphql.ts';

export interface IssueRef extends Repo {
  number: number;
}

const AUTHOR = 'author { __typename login }';
const FIELDS = `
  title body url createdAt updatedAt ${AUTHOR}
  labels(first: 100) { nodes { name } }
  reactionGroups { content reactors { totalCount } }`;
const COMMENTS = `
  totalCount pageInfo { hasNextPage endCursor }
  nodes { id url body createdAt ${AUTHOR} }`;

const author = z.nullable(z.object({ __typename: z.string(), login: z.string() }));
const comment = z.object({ id: z.string(), url: z.string(), body: z.string(), createdAt: z.string(), author });
const laterPage = z.object({
  comments: z.object({
    totalCount: z.number(),
    pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.nullable(z.string()) }),
    nodes: z.array(z.nullable(comment)),
  }),
});
const firstPage = z.extend(laterPage, {
  // The two states are different enums, which GraphQL does not let share a name.
  issueState: z.optional(z.string()),
  pullRequestState: z.optional(z.string()),
  title: z.string(),
  body: z.string(),
  url: z.string(),
  createdAt: z.string(),
  updatedAt: z.string(),
  author,
  labels: z.nullable(z.object({ nodes: z.array(z.nullable(z.object({ name: z.string() }))) })),
  reactionGroups: z.nullable(
    z.array(z.object({ content: z.string(), reactors: z.object({ totalCount: z.number() }) })),
  ),
});

export type RawAuthor = z.infer<typeof author>;
export type LaterPage = z.infer<typeof laterPage>;
export type FirstPage = z.infer<typeof firstPage>;

export interface Pages<Page> {
  /** In the order asked for. Null where the issue is missing or hidden. */
  pages: (Page | null)[];
  viewerLogin: string;
  points: number;
}

export function readFirstPages(client: RepoClient, refs: IssueRef[], options: QueryOptions): Promise<Pages<FirstPage>> {
  const requests = refs.map((ref) => ({ ref, cursor: null }));
  return readPages(client, requests, firstPage, options);
}

export function readLaterPages(
  client: RepoClient,
  requests: PageRequest[],
  options: QueryOptions,
): Promise<Pages<LaterPage>> {
  return readPages(client, requests, laterPage, options);
}

async function readPages<Page>(
  client: RepoClient,
  requests: PageRequest[],
  page: z.ZodMiniType<Page>,
  options: QueryOptions,
): Promise<Pages<Page>> {
  const { parameters, variables } = batchVariables(requests);
  const document = `query Issues(${parameters}) {
    rateLimit { cost }
    viewer { login }
    ${requests.map(selection).join('\n')}
  }`;
  const answer = z.catchall(
    z.object({ rateLimit: z.nullable(z.object({ cost: z.number() })), viewer: z.object({ login: z.string() }) }),
    z.nullable(z.object({ issue: z.nullable(page) })),
  );
  const data = await client.query(document, variables, answer, options);
  return {
    pages: requests.map((_, i) => data[`i${i}`]?.issue ?? null),
    viewerLogin: data.viewer.login,
    points: data.rateLimit?.cost ?? 0,
  };
}

function selection({ cursor }: PageRequest, i: number): string {
  const fields = (state: string): string =>
    `${cursor === null ? `${state}: state ${FIELDS}` : ''} comments(first: 100, after: $after${i}) { ${COMMENTS} }`;
  return `i${i}: repository(owner: $owner${i}, name: $name${i}) {
    issue: issueOrPullRequest(number: $number${i}) {
      ... on Issue { ${fields('issueState')} }
      ... on PullRequest { ${fields('pullRequestState')} }
    }
  }`;
}
