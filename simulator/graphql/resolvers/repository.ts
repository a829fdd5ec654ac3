import { commitsBetween } from '../../git/commits.ts';
import { HEADS } from '../../git/refs.ts';
import { can, permissionOf } from '../../model/accounts.ts';
import { found } from '../../model/refusal.ts';
import { findPull, findRepo, protectionOf, pullsOf, resolveRevision, tipOf } from '../../model/repos.ts';
import type { Pull, Repo } from '../../model/types.ts';
import { urlOf } from '../../model/urls.ts';
import type { Fields } from '../context.ts';
import { objectAt, objectNamed } from './git.ts';
import { classicProtection, rulesOf } from './protection.ts';

interface Branch {
  id: string;
  prefix: string;
  repository: Repo;
  name: string;
}

export interface PullFilter {
  states?: string[] | null;
  labels?: string[] | null;
  headRefName?: string | null;
  baseRefName?: string | null;
  orderBy?: { field: string; direction: string } | null;
}

export function branchOf(repository: Repo, name: string): Branch | null {
  return repository.refs.branch(name) ? { id: `REF:${repository.id}:${name}`, prefix: HEADS, repository, name } : null;
}

export function selectPulls(pulls: Pull[], { states, labels, headRefName, baseRefName, orderBy }: PullFilter): Pull[] {
  const selected = pulls.filter(
    (pull) =>
      (!states || states.includes(pull.state)) &&
      (!labels || labels.some((label) => pull.labels.includes(label))) &&
      (!headRefName || headRefName === pull.headRefName) &&
      (!baseRefName || baseRefName === pull.baseRefName),
  );
  const key = orderBy?.field === 'UPDATED_AT' ? 'updatedAt' : 'createdAt';
  if (orderBy) selected.sort((a, b) => Number(a[key] > b[key]) - Number(a[key] < b[key]));
  return orderBy?.direction === 'DESC' ? selected.reverse() : selected;
}

const unknown = (what: string, number: number): string => `Could not resolve to ${what} with the number of ${number}.`;

export const Repository: Fields<Repo> = {
  url: urlOf,
  isFork: ({ parent }) => parent !== null,
  viewerPermission: (repo, _args, { token }) => (token.app ? null : permissionOf(repo, token.account).toUpperCase()),
  defaultBranchRef: (repo) => branchOf(repo, repo.defaultBranch),
  ref: (repo, { qualifiedName }: { qualifiedName: string }) => branchOf(repo, qualifiedName.replace(HEADS, '')),
  object: (repo, { expression, oid }: { expression?: string; oid?: string }) =>
    objectNamed(repo, oid ?? expression ?? ''),
  issue: ({ numbered }, { number }: { number: number }) =>
    found(numbered[number - 1]?.__typename === 'Issue' ? numbered[number - 1] : null, unknown('an Issue', number)),
  issueOrPullRequest: ({ numbered }, { number }: { number: number }) =>
    found(numbered[number - 1], unknown('an issue or pull request', number)),
  pullRequest: (repo, { number }: { number: number }) =>
    found(findPull(repo, number), unknown('a PullRequest', number)),
  pullRequests: (repo, filter: PullFilter) => selectPulls(pullsOf(repo), filter),
};

/** Takes a revision, or `owner:branch` for a fork. */
function resolveHead(repo: Repo, headRef: string): string | undefined {
  const [owner = '', branch] = headRef.split(/:(?:.*:)?/);
  return branch ? findRepo(repo.world, `${owner}/${repo.name}`)?.refs.branch(branch) : resolveRevision(repo, headRef);
}

export const Ref: Fields<Branch> = {
  target: ({ repository, name }) => objectAt(repository, repository.refs.branch(name)),
  rules: ({ repository, name }) => rulesOf(protectionOf(repository, name)),
  // It holds only what is enforced on the viewer.
  refUpdateRule: (branch, _args, { viewer }) =>
    can(viewer, 'admin', branch.repository) ? null : classicProtection(branch, viewer),
  branchProtectionRule: (branch, _args, { viewer }) =>
    can(viewer, 'admin', branch.repository) ? classicProtection(branch, viewer) : null,
  compare: ({ repository: repo, name }, { headRef }: { headRef: string }) => {
    const base = tipOf(repo, name);
    const head = found(resolveHead(repo, headRef), `Could not resolve head ref '${headRef}'.`);
    const ahead = commitsBetween(repo.objects, base, head);
    const behindBy = commitsBetween(repo.objects, head, base).length;
    return {
      aheadBy: ahead.length,
      behindBy,
      status: ahead.length > 0 ? (behindBy ? 'DIVERGED' : 'AHEAD') : behindBy ? 'BEHIND' : 'IDENTICAL',
      commits: ahead.map((oid) => objectAt(repo, oid)),
      baseTarget: objectAt(repo, base),
      headTarget: objectAt(repo, head),
    };
  },
  associatedPullRequests: ({ repository, name }, filter: PullFilter) =>
    selectPulls(repository.pullsByHead.get(name) ?? [], filter),
};
