import { isGitHubError } from '../../../core/api/github-error.ts';
import { hasLapsed } from '../../../core/rules/work.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { Mutation } from '../../../github/client.ts';
import { dismissReview, minimize, resolveThread } from '../../../github/pull-request/writes.ts';
import { forgetSnapshot } from '../cache.ts';
import type { Session } from '../session.ts';

interface ItemsToClose {
  threads: readonly string[];
  comments?: readonly string[];
  reviews?: readonly string[];
  /** For the dismissals. */
  message?: string;
}

type ClosedList = 'resolvedThreads' | 'minimizedComments' | 'dismissedReviews';
export type Closed = Record<ClosedList | 'errors', string[]>;

/** Resolves, minimizes and dismisses, in that order. Each id ends up in one of the lists. */
export async function closeItems(
  session: Session,
  { threads, comments = [], reviews = [], message = '' }: ItemsToClose,
): Promise<Closed> {
  const plan = (outcome: ClosedList, ids: readonly string[], build: (id: string) => Mutation) =>
    [...new Set(ids)].map((id) => ({ outcome, id, mutation: build(id) }));
  const changes = [
    ...plan('resolvedThreads', threads, resolveThread),
    ...plan('minimizedComments', comments, (id) => minimize(id, 'RESOLVED')),
    ...plan('dismissedReviews', reviews, (id) => dismissReview(id, message)),
  ];
  const closed: Closed = { resolvedThreads: [], minimizedComments: [], dismissedReviews: [], errors: [] };
  const { concurrency } = session.settings.resolve;
  for (let start = 0; start < changes.length; start += concurrency) {
    const batch = changes.slice(start, start + concurrency);
    const results = await session.client.mutate(batch.map(({ mutation }) => mutation));
    forgetSnapshot(session);
    for (const [index, { outcome, id }] of batch.entries()) {
      const result = results[index];
      if (result?.ok) closed[outcome].push(id);
      // Without credentials nothing was tried, and no id is at fault.
      else if (start + index === 0 && isGitHubError(result?.error, 'auth')) throw result.error;
      else closed.errors.push(`${id}: ${result?.error.message}`);
    }
  }
  return closed;
}

export function resolveOutdated(session: Session, { pr, feedback, settings }: Situation): Promise<Closed> {
  const lapsed = pr.state === 'OPEN' ? feedback.filter((item) => hasLapsed(item, settings)) : [];
  return closeItems(session, { threads: lapsed.map(({ id }) => id) });
}
