// Merges bursts of events before they reach a history. No event is answered before Temporal has a signal for it:
// one that says "look in two seconds" is sent at once, and covers every event of those two seconds.
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../core/basics/duration.ts';
import { createRecent } from './recent.ts';

/** The windows of a burst's first, second and later signals, in milliseconds. The last one repeats. */
const WINDOWS = {
  people: [0, 0, 100, 500, 2000, 3000],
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

/** Bursts in one lane do not slow another. */
export type Lane = keyof typeof WINDOWS;

/** Resolves once Temporal has the signal, or with false when there is no such workflow. */
type Send = (afterMs: number) => Promise<boolean>;

/** Resolves once Temporal holds a signal that will cause a read after this call. */
export type Cover = (subject: string, lane: Lane, send: Send) => Promise<void>;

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
  /** The keys whose signal has not left yet, and so covers whatever comes. */
  const waiting = new Set<string>();
  let underWay = 0;

  async function signal(key: string, holdMs: number, send: () => Promise<boolean>): Promise<boolean> {
    underWay++;
    if (holdMs > 0) {
      waiting.add(key);
      await clock.sleep(holdMs);
      waiting.delete(key);
    }
    return send().finally(() => underWay--);
  }

  return async function cover(subject, lane, send): Promise<void> {
    const key = `${lane} ${subject}`;
    const time = clock.now();
    const last = bursts.get(key);
    // If that signal finds no workflow, any that starts later reads for itself.
    if (last && waiting.has(key)) return last.isTaken.then(() => {});
    if (last && time < last.coveredUntil) return (await last.isTaken) ? undefined : cover(subject, lane, send);

    const windows = WINDOWS[lane];
    const earlier = last && time < last.endsAt ? last.signals : 0;
    const windowMs = Math.max(windows[Math.min(earlier, windows.length - 1)] ?? 0, underWay >= BUSY ? HOLD_MS : 0);
    const afterMs = windowMs > HOLD_MS ? windowMs : 0;
    const burst = {
      signals: earlier + 1,
      coveredUntil: time + afterMs,
      endsAt: time + windowMs + Math.max(SECOND, windowMs),
      isTaken: signal(key, windowMs - afterMs, () => send(afterMs)),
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
