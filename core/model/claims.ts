// What an event says has happened, spelled so that a read can confirm it. An event that the last read confirms, such as
// the echo of our own write, needs no read of its own. Only digests, since both travel through a history.
import { fingerprint } from '../basics/fingerprint.ts';
import type { Snapshot } from './snapshot.ts';

export type Claim = string;

/** Of each kind. An event about an earlier one merely costs a read. */
const MOST_CONFIRMED = 8;

const digest = (...parts: unknown[]): Claim => fingerprint(parts).slice(-7);

export const claim = {
  head: (sha: string): Claim => digest('head', sha),
  ready: (): Claim => digest('ready'),
  described: (title: string, body: string, base: string): Claim => digest('described', title, body, base),
  reviewed: (reviewId: string): Claim => digest('reviewed', reviewId),
  resolved: (threadId: string): Claim => digest('resolved', threadId),
  /** A check run or a suite. */
  ended: (id: string, conclusion: string): Claim => digest('ended', id, conclusion.toUpperCase()),
};

export function confirmedBy(pr: Snapshot): Claim[] {
  const ended = (all: { id: string; status: string; conclusion: string | null }[]): Claim[] =>
    all.flatMap(({ id, status, conclusion }) =>
      status === 'COMPLETED' && conclusion ? claim.ended(id, conclusion) : [],
    );
  return [
    [claim.head(pr.head.sha), claim.described(pr.title, pr.body, pr.base.name)],
    pr.isDraft ? [] : [claim.ready()],
    (pr.carrierIds ?? []).map(claim.reviewed),
    pr.threads.filter(({ isResolved }) => isResolved).map(({ id }) => claim.resolved(id)),
    ended(pr.checks),
    ended(pr.suites),
  ].flatMap((claims) => claims.slice(-MOST_CONFIRMED));
}
