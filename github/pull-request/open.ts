// Lists of open pull requests. Search is not used: its index lags, and it ends at 1,000 results.
import * as z from 'zod/mini';
import type { PullRequestRef, RepoRef } from '../../core/model/refs.ts';
import type { RepoClient } from '../client.ts';
import { isMissingSubject, missingRepository } from '../parsing/missing.ts';
import { maybe, pageInfo, repositoryName } from '../parsing/shapes.ts';
import type { GraphqlProblem } from '../transport/classify.ts';

export interface OpenPullRequest {
  ref: PullRequestRef;
  title: string;
  url: string;
  isArchived: boolean;
}

// By age, because an order that changes between pages would skip some.
const LIST = `
  pullRequests(states: OPEN, first: 100, after: $after, orderBy: { field: CREATED_AT, direction: ASC }) {
    pageInfo { hasNextPage endCursor }
    nodes { number title url repository { name owner { login } isArchived } }
  }`;
const OF_REPOSITORY = `
  query Open($owner: String!, $name: String!, $after: String) {
    rateLimit { cost }
    repository(owner: $owner, name: $name) { name owner { login } ${LIST} }
  }`;
const NAME =
  'query Name($owner: String!, $name: String!) { repository(owner: $owner, name: $name) { name owner { login } } }';
const OF_VIEWER = `query Mine($after: String) { rateLimit { cost } viewer { ${LIST} } }`;

const named = z.object({ name: z.string(), owner: z.object({ login: z.string() }) });
const node = z.object({
  number: z.number(),
  title: z.string(),
  url: z.string(),
  repository: z.extend(named, { isArchived: z.boolean() }),
});
const pullRequests = z.object({ pageInfo, nodes: z.array(z.nullable(node)) });
const ofRepository = z.object({ repository: maybe(z.extend(named, { pullRequests })) });
const ofViewer = z.object({ viewer: z.object({ pullRequests }) });

interface Listing {
  /** Oldest first. */
  open: OpenPullRequest[];
  /** How many GitHub would not show, as behind an organization's single sign-on. */
  hidden: number;
}

/** `repo` is the repository's current name. */
export async function listOpen(client: RepoClient, asked: RepoRef): Promise<Listing & { repo: RepoRef }> {
  let repo = asked;
  const listing = await readPages(asked.host, async (after) => {
    const variables = { owner: asked.owner, name: asked.name, after };
    const tolerate = (problem: GraphqlProblem): boolean => isMissingSubject(problem) || isHiddenEntry(problem);
    const { repository } = await client.query(OF_REPOSITORY, variables, ofRepository, { tolerate });
    if (!repository) throw missingRepository(asked);
    repo = { host: asked.host, owner: repository.owner.login, name: repository.name };
    return repository.pullRequests;
  });
  return { ...listing, repo };
}

/** Those that the account itself opened, in any repository. */
export function listOwnOpen(client: RepoClient, host: string): Promise<Listing> {
  return readPages(host, async (after) => {
    const { viewer } = await client.query(OF_VIEWER, { after }, ofViewer, { tolerate: isHiddenEntry });
    return viewer.pullRequests;
  });
}

/** The name that lists give the repository. A remote may have a former one, or another case. */
export async function readCurrentName(client: RepoClient, repo: RepoRef): Promise<RepoRef> {
  const { owner, name } = repo;
  const shape = z.object({ repository: maybe(repositoryName) });
  const { repository } = await client.query(NAME, { owner, name }, shape, { tolerate: isMissingSubject });
  if (!repository) throw missingRepository(repo);
  return { ...repo, ...repository };
}

function isHiddenEntry({ type, path = [] }: GraphqlProblem): boolean {
  return (type === 'FORBIDDEN' || type === 'NOT_FOUND') && path.includes('nodes');
}

async function readPages(
  host: string,
  readPage: (after: string | null) => Promise<z.infer<typeof pullRequests>>,
): Promise<Listing> {
  const listing: Listing = { open: [], hidden: 0 };
  const cursors = new Set<string | null>();
  for (let after: string | null = null; !cursors.has(after);) {
    cursors.add(after);
    const page: z.infer<typeof pullRequests> = await readPage(after);
    for (const found of page.nodes) {
      if (found) listing.open.push(openPullRequestOf(found, host));
      else listing.hidden++;
    }
    if (page.pageInfo.hasNextPage) after = page.pageInfo.endCursor;
  }
  return listing;
}

function openPullRequestOf({ number, title, url, repository }: z.infer<typeof node>, host: string): OpenPullRequest {
  const { owner, name, isArchived } = repository;
  return { ref: { host, owner: owner.login, name, number }, title, url, isArchived };
}
