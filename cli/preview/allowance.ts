// Keeps a preview inside GitHub's rate limits. The account's other tools live on the same quota.
import { setTimeout as pause } from 'node:timers/promises';
import { GitHubError, isGitHubError } from '../../core/api/github-error.ts';
import { formatDuration, MINUTE, SECOND } from '../../core/basics/duration.ts';
import type { Grants } from '../../github/client.ts';

/** Enough for a secondary limit to pass. Nobody sits out the hourly one. */
const PATIENCE_MS = 2 * MINUTE;
const MAX_WAITS = 5;
const RESERVED_SHARE = 0.1;
/** What one pull request is taken to cost until one has cost more. */
const FIRST_GUESS_POINTS = 5;

interface AllowanceOptions {
  readQuota: () => Promise<Grants['quota']>;
  /** By this process, so far. */
  spentPoints: () => number;
  onWait: (message: string) => void;
}

/** Runs a read when there is room for it. It throws a rate limit that would take too long to wait out. */
export type Allowance = <T>(read: () => Promise<T>) => Promise<T>;

export function createAllowance({ readQuota, spentPoints, onWait }: AllowanceOptions): Allowance {
  let known: Promise<{ quota: Grants['quota']; spentBefore: number }> | undefined;
  let running = 0;
  let finished = 0;
  /** After a limit has been met, reads take turns. */
  let turn: Promise<unknown> = Promise.resolve();

  async function withinQuota<T>(read: () => Promise<T>): Promise<T> {
    known ??= readQuota().then((quota) => ({ quota, spentBefore: spentPoints() }));
    const { quota, spentBefore } = await known.catch((error: unknown) => {
      known = undefined;
      throw error;
    });
    const each = Math.max(FIRST_GUESS_POINTS, finished > 0 ? spentPoints() / finished : 0);
    const needed = spentPoints() - spentBefore + each * (running + 1);
    if (quota && quota.remaining - needed < quota.limit * RESERVED_SHARE) {
      const message = `It would use the last tenth of the API quota, which is renewed at ${quota.resetAt}.`;
      throw new GitHubError('rate-limit', message, { retryAt: Date.parse(quota.resetAt) });
    }
    running++;
    try {
      return await read();
    } finally {
      running--;
      finished++;
    }
  }

  async function attempt<T>(read: () => Promise<T>, waits: number): Promise<T> {
    try {
      return await withinQuota(read);
    } catch (error) {
      if (!isGitHubError(error, 'rate-limit') || waits === MAX_WAITS) throw error;
      const retryAt = error.retryAt ?? Infinity;
      if (retryAt > Date.now() + PATIENCE_MS) throw error;
      if (waits > 0) return retry(read, retryAt, waits);
      const retried = turn.then(() => retry(read, retryAt, waits));
      turn = retried.catch(() => {});
      return retried;
    }
  }

  async function retry<T>(read: () => Promise<T>, retryAt: number, waits: number): Promise<T> {
    const waitMs = retryAt - Date.now();
    if (waitMs > 0) {
      onWait(`Waiting ${formatDuration(Math.max(waitMs, SECOND))} for GitHub's rate limit.`);
      await pause(waitMs + 1);
    }
    known = undefined;
    return attempt(read, waits + 1);
  }

  return (read) => attempt(read, 0);
}
