/** Whether a pull request may merge, and what GitHub says about that. */
import { commitsBetween, isAncestor } from '../git/commits.ts';
import { mergeTree } from '../git/merge.ts';
import { can } from './accounts.ts';
import { currentContexts, passes, requiredChecksPass } from './checks.ts';
import { protectionOf } from './repos.ts';
import type { Mergeable, Pull, Review } from './types.ts';

export function baseTip(pull: Pull): string {
  return pull.repository.refs.branch(pull.baseRefName) ?? pull.baseRefOid;
}

export function hasConflicts(pull: Pull): boolean {
  return mergeTree(pull.repository.objects, baseTip(pull), pull.headRefOid) === null;
}

/** Asking is what starts GitHub's background job. */
export function readMergeable(pull: Pull): Mergeable {
  const { mergeability: job, repository: repo } = pull;
  if (job.pinned) return job.pinned;
  if (pull.state !== 'OPEN') return 'UNKNOWN';
  const commits = `${baseTip(pull)} ${pull.headRefOid}`;
  if (job.commits !== commits) {
    job.commits = commits;
    job.readyAt = Date.now() + (repo.settings.mergeabilityMs ?? repo.world.settings.mergeabilityMs ?? 0);
  }
  if (Date.now() < job.readyAt) return repo.settings.staleMergeability ? job.shown : 'UNKNOWN';
  job.shown = hasConflicts(pull) ? 'CONFLICTING' : 'MERGEABLE';
  return job.shown;
}

export function latestByAuthor(reviews: Review[]): Review[] {
  return [...new Map(reviews.map((review) => [review.author, review])).values()];
}

/** Each person's standing approval or request for changes. A later plain comment does not withdraw it. */
export function verdictsOn(pull: Pull, writersOnly: boolean): Review[] {
  return latestByAuthor(pull.reviews.filter(({ state }) => state !== 'PENDING' && state !== 'COMMENTED')).filter(
    ({ state, author }) => state !== 'DISMISSED' && (!writersOnly || can(author, 'write', pull.repository)),
  );
}

export function reviewDecision(pull: Pull): 'APPROVED' | 'CHANGES_REQUESTED' | 'REVIEW_REQUIRED' | null {
  const { requiredApprovals } = protectionOf(pull.repository, pull.baseRefName);
  if (!requiredApprovals) return null;
  const verdicts = verdictsOn(pull, true);
  if (verdicts.some(({ state }) => state === 'CHANGES_REQUESTED')) return 'CHANGES_REQUESTED';
  return verdicts.length >= requiredApprovals ? 'APPROVED' : 'REVIEW_REQUIRED';
}

/** The protection rule that is not met, if any. */
export function obstacle(pull: Pull): { status: 'BEHIND' | 'BLOCKED'; message: string } | undefined {
  const { repository: repo, headRefOid } = pull;
  const rules = protectionOf(repo, pull.baseRefName);
  if (rules.strict && !isAncestor(repo.objects, baseTip(pull), headRefOid)) {
    return { status: 'BEHIND', message: 'Head branch is not up to date with the base branch.' };
  }
  if (!requiredChecksPass(pull, currentContexts(repo, headRefOid))) {
    return { status: 'BLOCKED', message: 'Required status checks have not succeeded.' };
  }
  if ((reviewDecision(pull) ?? 'APPROVED') !== 'APPROVED') {
    return { status: 'BLOCKED', message: 'An approving review is required by reviewers with write access.' };
  }
  const isSigned = (oid: string): boolean => /^gpgsig /m.test(repo.objects.read(oid).toString().split('\n\n')[0] ?? '');
  if (rules.requireSignatures && !commitsBetween(repo.objects, baseTip(pull), headRefOid).every(isSigned)) {
    return { status: 'BLOCKED', message: 'Commits must have verified signatures.' };
  }
  if (rules.requireResolvedThreads && pull.threads.some((thread) => !thread.resolvedBy)) {
    return { status: 'BLOCKED', message: 'All comments must be resolved.' };
  }
  return undefined;
}

export function mergeStateStatus(pull: Pull): string {
  const mergeable = readMergeable(pull);
  if (mergeable !== 'MERGEABLE') return mergeable === 'CONFLICTING' ? 'DIRTY' : 'UNKNOWN';
  return (
    obstacle(pull)?.status ?? (currentContexts(pull.repository, pull.headRefOid).every(passes) ? 'CLEAN' : 'UNSTABLE')
  );
}
