// Merges bursts of events before they reach a history. No event is answered before Temporal has a signal for it:
// one that says "look in two seconds" is sent at once, and covers every event of those two seconds.
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../core/basics/duration.ts';
import type { Claim } from '../core/model/claims.ts';
import { createRecent } from './recent.ts';

/** The windows of a burst's first, second and later signals, in milliseconds. The last one repeats. */
const WINDOWS = {
  people: [0, 0, 100, 500, 2000, 3000],
  /** What may be the echo of our own writes, which come several in a row. */
  echoes: [0, 0, 0, 0, 100, 500, 2000, 3000],
  /** CI that has ended, and pushes. */
  results: [0, 100, 500, 2000, 5000, 10_000],
  /** CI that has begun, which seldom calls for anything. */
  progress: [1000, 5000, 10_000],
  /** Only that webhooks arrive. */
  presence: [10_000],
};

/** A window this short is waited out here, which spares the workflow a task and a timer. */
const HOLD_MS = 100;
/** With this many signals under way, even a first event waits for those that follow it. */
const BUSY = 8;
const MAX_CLAIMS = 8;

/** Bursts of one kind do not slow those of another. */
export type BurstKind = keyof typeof WINDOWS;

/** Resolves once Temporal has the signal, or with false when there is no such workflow. */
type Send = (afterMs: number, claims?: Claim[]) => Promise<boolean>;

/** Resolves once Temporal holds a signal that will cause a read after this call. */
export type Cover = (subject: string, burstKind: BurstKind, send: Send, claim?: Claim) => Promise<void>;

interface Burst {
  signals: number;
  coveredUntil: number;
  endsAt: number;
  /** Whether Temporal took the signal. */
  isTaken: Promise<boolean>;
}

interface Clock {
  now(): number;
  sleep(ms: number): Promise<unknown>;
}

export function createCover(clock: Clock = { now: () => performance.now(), sleep }): Cover {
  const bursts = createRecent<Burst>();
  /** The signals that have not left yet, and so cover whatever comes, with the claim of each event so far. */
  const waiting = new Map<string, (Claim | undefined)[]>();
  let underWay = 0;

  async function signal(
    key: string,
    holdMs: number,
    claim: Claim | undefined,
    send: (claims?: Claim[]) => Promise<boolean>,
  ): Promise<boolean> {
    underWay++;
    const claims = [claim];
    if (holdMs > 0) {
      waiting.set(key, claims);
      await clock.sleep(holdMs);
      waiting.delete(key);
    }
    const areAllClaims = claims.length <= MAX_CLAIMS && claims.every((one) => one !== undefined);
    return send(areAllClaims ? claims : undefined).finally(() => underWay--);
  }

  return async function cover(subject, burstKind, send, claim): Promise<void> {
    const key = `${burstKind} ${subject}`;
    const time = clock.now();
    const last = bursts.get(key);
    waiting.get(key)?.push(claim);
    // If that signal finds no workflow, any that starts later reads for itself.
    if (last && waiting.has(key)) return last.isTaken.then(() => {});
    if (last && time < last.coveredUntil)
      return (await last.isTaken) ? undefined : cover(subject, burstKind, send, claim);

    const windows = WINDOWS[burstKind];
    const earlier = last && time < last.endsAt ? last.signals : 0;
    const windowMs = Math.max(windows[Math.min(earlier, windows.length - 1)] ?? 0, underWay >= BUSY ? HOLD_MS : 0);
    const afterMs = windowMs > HOLD_MS ? windowMs : 0;
    const burst = {
      signals: earlier + 1,
      coveredUntil: time + afterMs,
      endsAt: time + windowMs + Math.max(SECOND, windowMs),
      // One that covers events still to come can claim nothing.
      isTaken: signal(key, windowMs - afterMs, afterMs > 0 ? undefined : claim, (claims) => send(afterMs, claims)),
    };
    bursts.set(key, burst);
    let isTaken = false;
    try {
      isTaken = await burst.isTaken;
    } finally {
      // A signal that nobody has covers nothing.
      if (!isTaken && bursts.get(key) === burst) bursts.delete(key);
    }
  };
}
