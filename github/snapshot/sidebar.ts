// The short lists beside a pull request: labels, linked issues and requested reviewers.
import * as z from 'zod/mini';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { mapped, maybe, repositoryName } from '../parsing/shapes.ts';
import { type List, type Page, pageOf, readAll, selectPage } from './pages.ts';
import { atPullRequest } from './places.ts';
import type { HeadRequests } from './requests.ts';

const labels: List<string> = {
  field: 'labels',
  what: 'labels',
  select: () => 'name',
  node: mapped(z.object({ name: z.string() }), ({ name }) => name),
};

const issue = z.object({ number: z.number(), repository: repositoryName });
const issues: List<z.infer<typeof issue>> = {
  field: 'closingIssuesReferences',
  what: 'linked issues',
  select: () => 'number repository { name owner { login } }',
  node: issue,
  mayHaveGaps: true,
};

const reviewer = maybe(z.object({ login: maybe(z.string()), name: maybe(z.string()) }));

/** A reviewer whose name the credentials may not read is an empty list. */
function reviewRequests(isPrivileged: boolean): List<string[]> {
  return {
    field: 'reviewRequests',
    what: 'review requests',
    select: () => `
      requestedReviewer {
        ... on User { login } ... on Bot { login } ... on Mannequin { login }
        ${isPrivileged ? '... on Team { name }' : ''}
      }`,
    node: mapped(z.object({ requestedReviewer: reviewer }), ({ requestedReviewer }) => {
      const name = requestedReviewer?.login ?? requestedReviewer?.name;
      return name ? [name] : [];
    }),
  };
}

export function selectSidebar(size: number, isPrivileged: boolean): string {
  return [labels, issues, reviewRequests(isPrivileged)].map((list) => selectPage(list, size)).join('\n');
}

export const sidebarPages = z.object({
  labels: pageOf(labels),
  closingIssuesReferences: pageOf(issues),
  reviewRequests: pageOf(reviewRequests(true)),
});

export async function readSidebar(
  requests: HeadRequests,
  first: z.infer<typeof sidebarPages>,
  isPrivileged: boolean,
): Promise<Pick<Snapshot, 'labels' | 'linkedIssues' | 'requestedReviewers'>> {
  const { host, number } = requests.ref;
  const read = async <T>(list: List<T>, page: Page<T> | null): Promise<T[]> =>
    page ? readAll(requests, list, atPullRequest(number), page) : [];
  const linked = await read(issues, first.closingIssuesReferences);
  return {
    labels: await read(labels, first.labels),
    linkedIssues: linked.map(({ repository, number }) => ({ host, ...repository, number })),
    requestedReviewers: (await read(reviewRequests(isPrivileged), first.reviewRequests)).flat(),
  };
}
