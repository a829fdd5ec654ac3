import { condition } from '@temporalio/workflow';
import type { Look } from '../../activities/pull-request/types.ts';
import { MINUTE } from '../../core/basics/duration.ts';
import { changedParts } from '../../core/repository/prints.ts';
import type { Wake } from '../contract.ts';

/** Senders cover at most ten seconds. Anything much longer is a mistake, and must not put a look off. */
const MAX_DELAY_MS = MINUTE;
const MAX_PENDING = 16;

function withTime(times: number[], time: number): number[] {
  const all = [...new Set([...times, time])].toSorted((a, b) => a - b);
  // The last read covers every event before it, so those in the middle can go.
  return all.length > MAX_PENDING ? [...all.slice(0, MAX_PENDING - 1), ...all.slice(-1)] : all;
}

/** The times at which events want the pull request to be read again. */
export class Alarm {
  /** Of the last read, while no other has begun. The first release's reads gave neither, and so ignore no event. */
  private seen: Pick<Look, 'print' | 'isCiUnderWay' | 'confirmed'> = {};
  private firmTimes: number[];
  /** For CI that has begun. They do not ring while other checks run, whose end will. */
  private progressTimes: number[] = [];
  /** Of events since the last read began. They ring unless that read confirms them. */
  private claims: unknown[] = [];
  private arrivedAt: number | undefined;

  constructor(carried: number[] = []) {
    this.firmTimes = carried;
  }

  get pending(): number[] {
    return [...this.firmTimes, ...this.progressTimes, ...(this.isConfirmed(this.claims) ? [] : [0])];
  }

  private get times(): number[] {
    const times = this.seen.isCiUnderWay ? this.firmTimes : [...this.firmTimes, ...this.progressTimes];
    return this.isConfirmed(this.claims) ? times : [0, ...times];
  }

  private isConfirmed(claims: unknown[]): boolean {
    return claims.every((claim) => this.seen.confirmed?.some((one) => one === claim));
  }

  get isRinging(): boolean {
    return this.times.some((time) => time <= Date.now());
  }

  /** Anything may be sent. */
  set(event?: { [Field in keyof Wake]?: unknown } | null): void {
    const { afterMs, at, print, isProgress, claims } = event ?? {};
    const { print: seen, isCiUnderWay } = this.seen;
    if (seen && typeof print === 'string' && changedParts(seen, print).length === 0) return;
    const claimed: unknown[] = Array.isArray(claims) && !afterMs ? claims : [];
    if (claimed.length > 0 && this.isConfirmed(claimed)) return;
    const time = Date.now() + (typeof afterMs === 'number' && afterMs > 0 ? Math.min(afterMs, MAX_DELAY_MS) : 0);
    if (typeof at === 'number' && !(isProgress && isCiUnderWay)) this.arrivedAt ??= at;
    if (isProgress === true) this.progressTimes = withTime(this.progressTimes, time);
    else if (claimed.length > 0 && this.claims.length + claimed.length <= MAX_PENDING) this.claims.push(...claimed);
    else this.firmTimes = withTime(this.firmTimes, time);
  }

  /** Called as a read begins: that read covers whatever is due. Gives the time at which the oldest event arrived. */
  silence(): number | undefined {
    const { arrivedAt } = this;
    this.firmTimes = this.firmTimes.filter((time) => time > Date.now());
    this.progressTimes = this.progressTimes.filter((time) => time > Date.now());
    this.claims = [];
    this.arrivedAt = undefined;
    this.seen = {};
    return arrivedAt;
  }

  saw({ print, isCiUnderWay = false, confirmed = [] }: Look): void {
    this.seen = { print, isCiUnderWay, confirmed };
  }

  /** Sleeps until it rings, `isOver` holds or `limitMs` have passed. */
  async sleep(limitMs: number, summary: string, isOver: () => boolean): Promise<void> {
    const deadline = Date.now() + limitMs;
    for (;;) {
      const until = Math.min(deadline, ...this.times);
      if (until <= Date.now() || isOver()) return;
      const wasDisturbed = await condition(
        () => isOver() || this.times.some((time) => time < until),
        until - Date.now(),
        { summary },
      );
      if (!wasDisturbed) return;
    }
  }
}
