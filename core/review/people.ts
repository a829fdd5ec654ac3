import type { Settings } from '../model/settings.ts';
import type { Account, Snapshot } from '../model/snapshot.ts';

export function bareLogin(login: string): string {
  return login.toLowerCase().replace(/\[bot\]$/, '');
}

function isAmong(account: Account, logins: readonly string[]): boolean {
  return logins.some((login) => bareLogin(login) === bareLogin(account.login));
}

export function isBot(account: Account | null, settings: Settings): boolean {
  return account !== null && (account.isBot || isAmong(account, settings.botUsernames));
}

export function canWrite(account: Account | null, pr: Snapshot): boolean {
  return account !== null && !account.isBot && pr.writers.includes(account.login.toLowerCase());
}

/** Whose words may reach an agent. `botUsernames` grants no trust, because a repository's file can set it. */
export function isTrusted(account: Account | null, pr: Snapshot, settings: Settings): boolean {
  if (!account || account.isUnapproved) return false;
  return (
    account.isBot ||
    // Anybody can open a pull request between two of a repository's own branches, and no approval is asked for one.
    (account.login === pr.author?.login && (pr.head.isFork || account.login === pr.viewer)) ||
    canWrite(account, pr) ||
    isAmong(account, settings.review.trustedLogins)
  );
}

/** Reviewers such as Copilot, who have been asked and have not finished. */
export function blockingReviewers(pr: Snapshot, settings: Settings): string[] {
  const drafting = pr.reviews.flatMap(({ state, author }) => (state === 'PENDING' && author ? [author.login] : []));
  const prefixes = settings.mergeStatus.blockingReviewerLogins.map((login) => login.toLowerCase());
  return [...pr.requestedReviewers, ...drafting].filter((name) =>
    prefixes.some((prefix) => name.toLowerCase().startsWith(prefix)),
  );
}
