import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration, MINUTE, SECOND } from '../../../core/basics/duration.ts';
import { type GitHubErrorKind, isGitHubError } from '../../../core/api/github-error.ts';
import type { Send } from './api.ts';

const MAX_ATTEMPTS = 6;
const FIRST_BACKOFF_MS = 200;
const LONGEST_BACKOFF_MS = 5 * MINUTE;
/** GitHub's answer to a merge while it works out the mergeability again. */
const NOT_MERGEABLE = 405;

/** The pause before the next attempt, or null when there should be none. */
export function backoffAfter(error: unknown, attempt: number): number | null {
  if (attempt >= MAX_ATTEMPTS || !isGitHubError(error, 'rate-limit', 'transient', 'stale', 'invalid')) return null;
  if (error.mayHaveApplied || (error.kind === 'invalid' && error.status !== NOT_MERGEABLE)) return null;
  const ms = error.retryAt === null ? FIRST_BACKOFF_MS * 2 ** (attempt - 1) : error.retryAt - Date.now();
  return ms > LONGEST_BACKOFF_MS ? null : Math.max(0, ms);
}

/** For the requests that are not measured. */
export function patiently(send: Send, note: (text: string) => void, signal?: AbortSignal): Send {
  return async (...request) => {
    for (let attempt = 1; ; attempt++) {
      signal?.throwIfAborted();
      try {
        return await send(...request);
      } catch (error) {
        const ms = backoffAfter(error, attempt);
        if (ms === null) throw error;
        if (ms > 5 * SECOND) note(`Waiting ${formatDuration(ms)} before trying again.`);
        await sleep(ms, undefined, { signal });
      }
    }
  };
}

/** Undefined when the request fails in one of these ways. */
export function unless<Answer>(kinds: GitHubErrorKind[], request: Promise<Answer>): Promise<Answer | undefined> {
  return request.catch((error: unknown) => {
    if (isGitHubError(error, ...kinds)) return undefined;
    throw error;
  });
}
