import { afterEach, beforeEach, describe, expect, it, jest } from '@jest/globals';
import { HOUR, MINUTE, SECOND } from '../../../core/basics/duration.ts';
import { RateLimitError } from '../../../github/transport/classify.ts';
import { createMemo } from '../../../github/transport/memo.ts';
import { createPacer } from '../../../github/transport/pacing.ts';
import { createPauses } from '../../../github/transport/rate-limits.ts';

beforeEach(() => void jest.useFakeTimers({ now: 0 }));
afterEach(() => void jest.useRealTimers());

/** Each write's start, or the time it was told to come back. */
async function pacedWrites(pace: ReturnType<typeof createPacer>, weights: number[], takesMs = 0) {
  const write = async () => {
    const startedAt = Date.now();
    if (takesMs) await new Promise((resolve) => setTimeout(resolve, takesMs));
    return startedAt;
  };
  const writes = weights.map((weight) => pace(weight, write).catch(({ kind, retryAt }) => ({ kind, retryAt })));
  await jest.runAllTimersAsync();
  return Promise.all(writes);
}
const heldUntil = (retryAt: number) => ({ kind: 'rate-limit', retryAt });

describe('pacing', () => {
  it('starts each write a spacing after the last has ended', async () => {
    expect(await pacedWrites(createPacer(SECOND), [1, 1, 1], 300)).toEqual([0, 1300, 2600]);
  });

  it('turns away a write that would wait over five seconds', async () => {
    expect(await pacedWrites(createPacer(2 * SECOND), [1, 1, 1, 1])).toEqual([0, 2000, 4000, heldUntil(6000)]);
  });

  it('lets nothing wait behind a write that hangs, and then goes on', async () => {
    const pace = createPacer(SECOND);
    expect(await pacedWrites(pace, [1, 1], 15 * SECOND)).toEqual([0, heldUntil(10_000)]);
    expect(await pacedWrites(pace, [1])).toEqual([16_000]);
  });

  it('stays under 80 creations a minute and 500 an hour, and names a time that works', async () => {
    const pace = createPacer(SECOND);
    const times: number[] = [];
    while (times.length < 1000) {
      let [outcome] = await pacedWrites(pace, [5]);
      if (typeof outcome !== 'number') {
        jest.setSystemTime(outcome!.retryAt);
        [outcome] = await pacedWrites(pace, [5]);
      }
      times.push(...Array(5).fill(outcome));
    }
    const busiest = (windowMs: number) =>
      Math.max(...times.map((start) => times.filter((time) => time >= start && time < start + windowMs).length));
    expect(times.filter((time) => typeof time !== 'number')).toEqual([]);
    expect([busiest(MINUTE), busiest(HOUR)]).toEqual([70, 450]);
  });

  it('is off at 0', async () => {
    expect(await pacedWrites(createPacer(0), [500, 500], 300)).toEqual([0, 0]);
  });
});

describe('a limit that names no time', () => {
  it('doubles while it recurs, counts a crowd once, and is forgiven after a quiet spell', () => {
    const pauses = createPauses();
    const waits = [1, 2, 3, 4, 5, 6].map(() => {
      const waitMs = pauses.defaultWaitMs();
      for (const resource of ['rest', 'graphql'] as const) {
        pauses.begin(resource, new RateLimitError(true, Date.now() + waitMs, 403));
      }
      jest.advanceTimersByTime(waitMs - 1);
      expect(() => pauses.check('rest')).toThrow('secondary rate limit');
      jest.advanceTimersByTime(1);
      pauses.check('rest');
      return waitMs / MINUTE;
    });
    expect(waits).toEqual([1, 2, 4, 8, 16, 16]);
    jest.advanceTimersByTime(HOUR);
    expect(pauses.defaultWaitMs()).toBe(MINUTE);
  });
});

describe('a memo', () => {
  it('forgets by age and by number, and never keeps a failure', async () => {
    const memo = createMemo({ ttlMs: MINUTE, maxEntries: 2 });
    let loads = 0;
    const get = (key: string) => memo.get(key, async () => ++loads);
    await expect(memo.get('a', () => Promise.reject(new Error('down')))).rejects.toThrow('down');
    expect([await get('a'), await get('b'), await get('a'), await get('c'), await get('a')]).toEqual([1, 2, 1, 3, 4]);
    jest.advanceTimersByTime(MINUTE);
    expect(await get('a')).toBe(5);
  });
});
