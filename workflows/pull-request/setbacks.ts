// What happens after a step that failed or came to nothing. The workflow never gives up, and always says what is wrong.
import {
  ActivityFailure,
  ApplicationFailure,
  CancellationScope,
  isCancellation,
  TemporalFailure,
  TimeoutFailure,
} from '@temporalio/workflow';
import type { Trouble } from '../../activities/pull-request/types.ts';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { withUsage } from '../../core/model/memory.ts';
import { askedStall } from '../../core/model/stalls.ts';
import type { Casebook } from './casebook.ts';
import type { Steps } from './steps.ts';

const FIRST_PAUSE_MS = SECOND / 4;
const LONGEST_PAUSE_MS = 5 * MINUTE;
const LOST_WORKER = { kind: 'lost-worker', cause: 'A worker stopped answering in the middle of a step.' } as const;

/** Grows with the time already lost, so that a mend is noticed soon after a short outage. */
function nextPauseMs(book: Casebook): number {
  // Once people have been asked, the outage's workflow must hear from us before it takes a newcomer for a new outage.
  const askedMs = (askedStall(book.memory.stalls)?.limitMs ?? Infinity) / 2;
  return Math.min(FIRST_PAUSE_MS * 1.5 ** book.setbacks++, LONGEST_PAUSE_MS, Math.max(askedMs, FIRST_PAUSE_MS));
}

/** GitHub's reads can lag behind what a write has just found, and must not be asked in a tight loop. */
export async function letGitHubCatchUp(book: Casebook, steps: Steps): Promise<void> {
  await steps.tellOfStall();
  await book.rest(nextPauseMs(book), 'Let GitHub catch up');
}

export async function waitOut(book: Casebook, steps: Steps, error: unknown, triedAt: number): Promise<void> {
  // A bug must fail the workflow task, where a fixed release can pick it up. And a cancelled workflow must end.
  if (!(error instanceof TemporalFailure) || CancellationScope.current().consideredCancelled) throw error;
  const cause = error instanceof ActivityFailure ? error.cause : error;
  const { retryMs, usage, wasCancelled, kind = 'error', stallTimeoutMs } = troubleIn(cause);
  if (usage) book.remember(withUsage(book.memory, usage));
  if (wasCancelled || book.isStopping || isCancellation(error)) return;

  // Spread out, so that a thousand pull requests do not all come back in the same instant.
  const pauseMs =
    retryMs === undefined ? nextPauseMs(book) : Math.max(retryMs, 0) + (1 + Math.random()) * FIRST_PAUSE_MS;
  const failure = cause instanceof TimeoutFailure ? LOST_WORKER : { kind, cause: (cause ?? error).message };
  book.hit(failure.cause, pauseMs);
  book.failed({ lane: steps.lane, ...failure }, triedAt, stallTimeoutMs);
  await steps.tellOfStall();
  await book.rest(pauseMs, 'Pause before trying again');
  // An outage does not count towards expiry.
  book.remember({ renewedAt: Math.min(Date.now(), book.memory.renewedAt + Date.now() - triedAt) });
}

function troubleIn(cause: Error | undefined): Trouble {
  const details: unknown =
    cause instanceof TimeoutFailure
      ? cause.lastHeartbeatDetails
      : cause instanceof ApplicationFailure && cause.details?.[0];
  return typeof details === 'object' && details !== null ? details : {};
}
