import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../core/basics/errors.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import { oneLine } from '../../../core/basics/text.ts';
import type { Api, Send, Timing } from '../github/api.ts';
import { backoffAfter } from '../github/retry.ts';
import type { CycleRecord, CycleSummary, PlannedCycle, RateLimitSnapshot, StepKind, StepResult } from '../records.ts';
import { sum } from '../../statistics.ts';

/** Epoch milliseconds on a clock that is never set back. */
export function now(): number {
  return performance.timeOrigin + performance.now();
}

/** Times the steps of one cycle. Every attempt gets a row, and so no retry can pass for a slow request. */
export class Recorder {
  readonly #api: Api;
  readonly #plan: PlannedCycle;
  readonly #signal: AbortSignal;
  readonly #startedAt = now();
  readonly #steps: StepResult[] = [];
  readonly #snapshots: RateLimitSnapshot[] = [];

  constructor(api: Api, plan: PlannedCycle, signal: AbortSignal) {
    this.#api = api;
    this.#plan = plan;
    this.#signal = signal;
  }

  /** An interruption lets a request finish, so that the clean-up never races a write. */
  async step<Result>(step: string, kind: StepKind, work: (send: Send) => Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      this.#signal.throwIfAborted();
      const row = this.#begin(step, kind, attempt);
      try {
        const send = this.#api((timing) => this.#count(row, timing));
        return await work(send).finally(() => (row.durationMs = now() - row.startedAt));
      } catch (error) {
        row.outcome = this.#signal.aborted
          ? 'interrupted'
          : isGitHubError(error, 'rate-limit')
            ? 'rate_limited'
            : 'failed';
        this.#signal.throwIfAborted();
        row.error = oneLine(messageOf(error), 500);
        const backoffMs = backoffAfter(error, attempt);
        if (backoffMs === null) throw error;
        const pausedAt = now();
        await this.pause(backoffMs).finally(() => (row.backoffMs = now() - pausedAt));
      }
    }
  }

  pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#signal });
  }

  /** Notes that the last step saw a change. A wait that had to back off says nothing about GitHub's delay. */
  sawChange(changedAt: number): void {
    const last = this.#steps.at(-1);
    const wasHeldUp = this.#steps.some(({ startedAt, outcome }) => startedAt >= changedAt && outcome !== 'ok');
    if (last && !wasHeldUp) last.visibleAfterMs = last.startedAt + last.durationMs - changedAt;
  }

  finish(outcome: CycleSummary['outcome']): CycleRecord {
    const steps = this.#steps;
    const timeIn = (kind: StepKind): number =>
      sum(steps.filter((row) => row.kind === kind).map((row) => row.durationMs));
    const last = steps.at(-1);
    const summary: CycleSummary = {
      ...this.#plan,
      outcome,
      startedAt: this.#startedAt,
      totalMs: now() - this.#startedAt,
      computeMs: timeIn('compute'),
      pollMs: timeIn('poll'),
      apiMs: sum(steps.map((row) => row.apiMs)),
      backoffMs: sum(steps.map((row) => row.backoffMs)),
      reads: sum(steps.map((row) => row.reads)),
      writes: sum(steps.map((row) => row.writes)),
      error: outcome === 'failed' && last ? `${last.step}: ${last.error}` : null,
    };
    return { summary, steps, snapshots: this.#snapshots };
  }

  #begin(step: string, kind: StepKind, attempt: number): StepResult {
    const blank = { durationMs: 0, apiMs: 0, reads: 0, writes: 0, backoffMs: 0, visibleAfterMs: null, error: null };
    const row: StepResult = { cycle: this.#plan.cycle, step, kind, attempt, outcome: 'ok', startedAt: now(), ...blank };
    this.#steps.push(row);
    return row;
  }

  #count(row: StepResult, { isWrite, ms, headers }: Timing): void {
    row.apiMs += ms;
    row[isWrite ? 'writes' : 'reads']++;
    const header = (name: string): number => Number(headers[`x-ratelimit-${name}`]);
    const limit = { quota: header('limit'), remaining: header('remaining'), resetsAt: header('reset') * 1000 };
    // An Enterprise Server with rate limits off sends no such headers.
    if (Object.values(limit).every(Number.isFinite))
      this.#snapshots.push({ cycle: row.cycle, takenAt: now(), ...limit });
  }
}
