// Cheap reads of one pull request, for when a whole snapshot is more than is needed.
import * as z from 'zod/mini';
import { GitHubError } from '../../core/api/github-error.ts';
import { type PullRequestRef, repoName, type RepoRef } from '../../core/model/refs.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { list, oneLine } from '../../core/basics/text.ts';
import type { GitHub, RepoClient } from '../client.ts';
import { isMissingSubject, missingPullRequest, missingRepository } from '../parsing/missing.ts';
import { maybe, pageInfo, repositoryName, within } from '../parsing/shapes.ts';
import type { CallOptions } from '../transport/sender.ts';

/** Many forks use the same few branch names, such as `main` and `patch-1`. */
const MOST_PAGES = 50;

const BY_BRANCH = `
  query ByBranch($owner: String!, $name: String!, $branch: String!, $after: String) {
    rateLimit { cost }
    repository(owner: $owner, name: $name) {
      pullRequests(headRefName: $branch, states: OPEN, first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { number isCrossRepository headRepositoryOwner { login } }
      }
    }
  }`;

const candidate = z.object({
  number: z.number(),
  isCrossRepository: z.boolean(),
  headRepositoryOwner: within(['login'], z.string()),
});
const byBranch = z.object({
  repository: within(['pullRequests'], z.object({ pageInfo, nodes: z.array(z.nullable(candidate)) })),
});

export interface BranchTarget {
  repo: RepoRef;
  /** Without a `headOwner`, the branch is the repository's own. */
  branch: { name: string; headOwner?: string | null | undefined };
}

/** The open pull request of a branch. */
export async function findPullRequest(
  github: Pick<GitHub, 'for'>,
  { repo, branch }: BranchTarget,
  options?: CallOptions,
): Promise<PullRequestRef> {
  const headOwner = (branch.headOwner ?? repo.owner).toLowerCase();
  // A clone's remote keeps the old owner's name after a transfer, so the repository's own branches go by no name.
  const isOwn = headOwner === repo.owner.toLowerCase();
  const numbers = (await openFrom(github.for(repo), repo, branch.name, options))
    .filter((pr) => (isOwn && !pr.isCrossRepository) || pr.headRepositoryOwner?.toLowerCase() === headOwner)
    .map(({ number }) => number);

  const [number] = numbers;
  const subject = `The branch ${oneLine(isOwn ? branch.name : `${branch.headOwner}:${branch.name}`)}`;
  if (number === undefined) {
    const advice = 'Push it and open one, or name a pull request by its number or URL.';
    throw new GitHubError('not-found', `${subject} has no open pull request in ${repoName(repo)}. ${advice}`);
  }
  if (numbers.length > 1) {
    const names = list(numbers.map((one) => `#${one}`));
    throw new GitHubError(
      'invalid',
      `${subject} has several open pull requests: ${names}. Name the one that you mean.`,
    );
  }
  return { host: repo.host, owner: repo.owner, name: repo.name, number };
}

async function openFrom(
  client: RepoClient,
  repo: RepoRef,
  branch: string,
  options?: CallOptions,
): Promise<z.infer<typeof candidate>[]> {
  const found: z.infer<typeof candidate>[] = [];
  const variables = { owner: repo.owner, name: repo.name, branch, after: null as string | null };
  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const { repository: page } = await client.query(BY_BRANCH, variables, byBranch, {
      ...options,
      tolerate: isMissingSubject,
    });
    if (!page) throw missingRepository(repo);
    found.push(...page.nodes.filter((pr) => pr !== null));
    if (!page.pageInfo.hasNextPage) return found;
    variables.after = page.pageInfo.endCursor;
  }
  const cause = `${repoName(repo)} has too many open pull requests from branches named ${oneLine(branch)}`;
  throw new GitHubError('invalid', `${cause}. Name yours by its number or URL.`);
}

const HEAD = `
  query Head($owner: String!, $name: String!, $number: Int!) {
    rateLimit { cost }
    repository(owner: $owner, name: $name) {
      name owner { login }
      pullRequest(number: $number) { id state isDraft headSha: headRefOid title body }
    }
  }`;

const head = z.object({
  id: z.string(),
  state: z.enum(['OPEN', 'CLOSED', 'MERGED']),
  isDraft: z.boolean(),
  headSha: z.string(),
  title: z.string(),
  body: z.string(),
});
const headAnswer = z.object({
  repository: maybe(z.intersection(repositoryName, z.object({ pullRequest: maybe(head) }))),
});

export type Head = Pick<Snapshot, 'ref' | 'id' | 'state' | 'isDraft' | 'title' | 'body'> & { headSha: string };

/** The `ref` that it gives is under the repository's current name. */
export async function readHead(client: RepoClient, ref: PullRequestRef, options?: CallOptions): Promise<Head> {
  const { host, owner, name, number } = ref;
  const { repository } = await client.query(HEAD, { owner, name, number }, headAnswer, {
    ...options,
    tolerate: isMissingSubject,
  });
  if (!repository) throw missingRepository(ref);
  if (!repository.pullRequest) throw missingPullRequest(ref, number);
  return { ref: { host, owner: repository.owner, name: repository.name, number }, ...repository.pullRequest };
}
