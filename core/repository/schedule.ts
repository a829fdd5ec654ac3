// @replayed: runs inside workflows, so a change must keep old histories replaying.
// When to sweep, and what to ask for.
import { HOUR, MINUTE } from '../basics/duration.ts';
import type { GitHubErrorKind } from '../api/github-error.ts';
import {
  enrols,
  MAX_PULL_REQUESTS,
  numbersIn,
  wake,
  type Pass,
  type EnrolmentMemory,
  type RepositoryMemory,
  type SweepMemory,
  type WakeMemory,
} from './memory.ts';

/** A page costs one point while it holds fewer than 150 lists. A pull request has one, or three with its details. */
const FULL_PAGE = 100;
const DETAILED_PAGE = 49;
/** A longer sweep is repeated less often: at the default interval it stays under 1,000 points an hour. */
const PAGES_PER_POLL = 4;
const SHORTEST_POLL_MS = 50;
const LONGEST_BACKOFF_MS = 5 * MINUTE;
/** This many failed sweeps in a row are an outage, and no longer bad luck. */
const OUTAGE_AFTER = 3;
/** Each of them then keeps trying by itself, which thousands must not do with a token that GitHub refuses. */
const MAX_TOLD = 100;

export type SweepPageRequest = { withDetails: boolean } & (
  { numbers: number[] } | { cursor: string | null; size: number }
);

export interface ReadFailure {
  kind: GitHubErrorKind;
  message: string;
  retryAt: number | null;
  /** People know of it, so the time since when it has failed need not be kept. */
  wasTold?: boolean;
}

function pollMs(memory: SweepMemory & EnrolmentMemory & WakeMemory): number {
  const asked = Object.values(memory.tracked).map(([, , intervalMs]) => intervalMs);
  if (enrols(memory) || asked.length === 0) asked.push(memory.intervals.pollMs);
  return Math.max(SHORTEST_POLL_MS, Math.min(...asked));
}

export function periodMs(memory: SweepMemory & EnrolmentMemory & WakeMemory): number {
  const pollingMs = pollMs(memory) * Math.max(1, (memory.lastPass?.pages ?? 1) / PAGES_PER_POLL);
  const canWait = memory.heardUntil !== null && !memory.isSweepWanted;
  return Math.round(canWait ? Math.max(pollingMs, memory.intervals.webhookMs) : pollingMs);
}

export function hasWork(memory: EnrolmentMemory & WakeMemory): boolean {
  return enrols(memory) || Object.keys(memory.tracked).length > 0;
}

/** When GitHub is next read. Null when there is no reason to. */
export function nextReadAt(memory: RepositoryMemory): number | null {
  const { pass, lastPass, identifyAt, setbacks } = memory;
  if (!hasWork(memory) && (identifyAt === null || setbacks.sweep)) return null;
  const pageAt = pass || !lastPass ? 0 : lastPass.endedAt + periodMs(memory);
  const readAt = Math.min(identifyAt ?? Infinity, hasWork(memory) ? pageAt : Infinity);
  return Math.max(readAt, setbacks.sweep?.retryAt ?? 0);
}

export function beginPass(memory: SweepMemory & EnrolmentMemory & WakeMemory, now: number): Pass {
  const tracked = numbersIn(memory.tracked);
  const isCheaper = Math.ceil(tracked.length / DETAILED_PAGE) <= Math.ceil(Math.max(1, memory.openCount) / FULL_PAGE);
  const isByNumber = memory.openCount > MAX_PULL_REQUESTS || (!enrols(memory) && isCheaper);
  const known = isByNumber ? tracked : numbersIn({ ...memory.tracked, ...memory.prints, ...memory.marks });
  memory.isSweepWanted = false;
  if (memory.smallPage && now > memory.smallPage.since + HOUR) memory.smallPage = null;
  return { startedAt: now, isByNumber, cursor: null, unseen: known, pages: 0 };
}

export function nextPage({ openCount, smallPage }: SweepMemory, pass: Pass): SweepPageRequest {
  const withDetails = pass.isByNumber || openCount <= DETAILED_PAGE;
  const size = Math.min(withDetails ? DETAILED_PAGE : FULL_PAGE, smallPage?.size ?? FULL_PAGE);
  return {
    withDetails,
    ...(pass.isByNumber ? { numbers: pass.unseen.slice(0, size) } : { cursor: pass.cursor, size }),
  };
}

export function isWholeSweep({ openCount }: SweepMemory, pass: Pass, page: SweepPageRequest): boolean {
  return pass.pages === 0 && ('numbers' in page ? page.numbers.length === pass.unseen.length : openCount <= page.size);
}

/** False when the page cannot get any smaller. */
export function shrinkPage(memory: SweepMemory, page: SweepPageRequest, now: number): boolean {
  const size = 'numbers' in page ? page.numbers.length : Math.min(page.size, memory.openCount);
  if (size > 1) memory.smallPage = { size: Math.ceil(size / 2), since: now };
  return size > 1;
}

export function setBack(
  memory: SweepMemory & EnrolmentMemory & WakeMemory,
  task: 'sweep' | 'enrolment',
  failure: ReadFailure,
  now: number,
): void {
  const count = (memory.setbacks[task]?.count ?? 0) + 1;
  const backoffMs = Math.min(pollMs(memory) * 2 ** (count - 1), LONGEST_BACKOFF_MS);
  const isOutage = task === 'sweep' && count >= OUTAGE_AFTER && failure.kind !== 'rate-limit';
  const told = memory.setbacks[task]?.told ?? (isOutage ? tellOfOutage(memory) : undefined);
  const since = failure.wasTold ? undefined : count === 1 ? now : memory.setbacks[task]?.since;
  memory.setbacks[task] = { message: failure.message, count, since, retryAt: failure.retryAt ?? now + backoffMs, told };
}

/** A pull request at rest makes no request, and would go on saying that all is well. */
function tellOfOutage(memory: WakeMemory): number[] {
  const newest = numbersIn(memory.tracked).slice(-MAX_TOLD);
  wake(memory, newest);
  return newest;
}
