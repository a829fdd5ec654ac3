import { TooLargeError } from '../../core/api/github-error.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';

/** The most that one open pull request may have. Each key is also the wording of its refusal. */
const LIMITS = {
  'review threads': 5000,
  'review comments': 20_000,
  comments: 5000,
  // Every reply in a thread is a review of its own.
  reviews: 20_000,
  'characters of comments': 200_000_000,
  participants: 1000,
  checks: 3000,
  'check suites': 1000,
  commits: 5000,
  'changed files': 3000,
  labels: 1000,
  'linked issues': 1000,
  'review requests': 1000,
  'branch rules': 5000,
};

export type Limited = keyof typeof LIMITS;

export function checkLimit(ref: PullRequestRef, what: Limited, amount: number): void {
  if (amount > LIMITS[what]) throw new TooLargeError(pullRequestName(ref), what, LIMITS[what]);
}
