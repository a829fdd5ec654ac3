import { MINUTE } from '../../core/basics/duration.ts';
import type { RateLimitError } from './classify.ts';

/** GitHub keeps a quota for each. */
export type Resource = 'graphql' | 'rest';

/** The rate limits that one credential has met. */
export interface Pauses {
  /** Throws the limit's error again while it lasts. */
  check(resource: Resource): void;
  begin(resource: Resource, limit: RateLimitError): void;
  /** For a limit that names no time: a minute, doubled each time that one follows close on the last. */
  defaultWaitMs(): number;
}

const LONGEST_DEFAULT_WAIT_MS = 16 * MINUTE;
const FORGIVEN_AFTER_MS = 5 * MINUTE;

export function createPauses(): Pauses {
  const limits = new Map<Resource, RateLimitError>();
  let strikes = 0;
  let lastEndsAt = 0;
  const recentStrikes = (): number => (Date.now() > lastEndsAt + FORGIVEN_AFTER_MS ? 0 : strikes);

  return {
    check(resource) {
      const limit = limits.get(resource);
      if (limit && limit.retryAt > Date.now()) throw limit;
    },
    begin(resource, limit) {
      // Requests that were under way together meet the same limit, which counts once.
      if (Date.now() >= lastEndsAt) strikes = recentStrikes() + 1;
      lastEndsAt = Math.max(lastEndsAt, limit.retryAt);
      for (const paused of limit.isSecondary ? (['graphql', 'rest'] as const) : [resource]) {
        if (limit.retryAt > (limits.get(paused)?.retryAt ?? 0)) limits.set(paused, limit);
      }
    },
    defaultWaitMs() {
      const earlier = recentStrikes() - (Date.now() < lastEndsAt ? 1 : 0);
      return Math.min(MINUTE * 2 ** earlier, LONGEST_DEFAULT_WAIT_MS);
    },
  };
}
