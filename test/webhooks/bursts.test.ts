import { setImmediate as settle } from 'node:timers/promises';
import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { createCover, type BurstKind } from '../../webhooks/bursts.ts';

/** Sends events on a clock of its own, and records when each signal makes the workflow read. */
function timeline() {
  let time = 0;
  let sleepers: { until: number; wake: () => void }[] = [];
  const sleep = (ms: number) => new Promise<void>((wake) => sleepers.push({ until: time + ms, wake }));
  const cover = createCover({ now: () => time, sleep });
  const reads: number[] = [];

  async function advance(to: number) {
    for (const { until, wake } of sleepers.filter((sleeper) => sleeper.until <= to)) {
      time = until;
      wake();
      await settle();
    }
    sleepers = sleepers.filter(({ until }) => until > to);
    time = to;
  }

  /** Does not wait for the answer, which may be held. */
  async function event(at: number, burstKind: BurstKind = 'results', subject = 'pr') {
    await advance(at);
    const outcome = { isAnswered: false };
    void cover(subject, burstKind, async (afterMs) => reads.push(time + afterMs) > 0).then(
      () => (outcome.isAnswered = true),
    );
    await settle();
    return outcome;
  }
  return { cover, reads, event, advance };
}

it('follows every event with a read, within ten seconds', async () => {
  const kinds = fc.constantFrom<BurstKind>('people', 'echoes', 'results', 'progress');
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(3000), kinds), { maxLength: 200 }), async (events) => {
      const { reads, event, advance } = timeline();
      const times = [0];
      for (const [gap, burstKind] of events) {
        times.push(times.at(-1)! + gap);
        await event(times.at(-1)!, burstKind);
      }
      await advance(Infinity);
      for (const at of times.slice(1)) expect(reads.some((read) => read >= at && read <= at + 10_000)).toBe(true);
    }),
    { seed: 1, numRuns: 50 },
  );
});

it('merges 200 check events over fifteen seconds into nine reads', async () => {
  const { reads, event } = timeline();
  for (let index = 0; index < 200; index++) await event(index * 75, index % 2 ? 'progress' : 'results');
  expect(reads).toHaveLength(9);
});

it('turns 20,000 events over an hour into one signal every ten seconds', async () => {
  const { reads, event } = timeline();
  for (let index = 0; index < 20_000; index++) await event(index * 180);
  expect(reads.length).toBeLessThan(370);
});

it('sends a comment, another pull request and a lone result at once', async () => {
  const { reads, event } = timeline();
  for (let at = 0; at < 20_000; at += 50) await event(at, 'progress');
  await event(20_001, 'people');
  await event(20_002, 'results');
  await event(20_003, 'results', 'another');
  await event(22_000, 'results');
  expect(reads.slice(-4)).toEqual([20_001, 20_002, 20_003, 22_000]);
});

it('waits out a short window, and answers its events only once their signal is sent', async () => {
  const { reads, event, advance } = timeline();
  const outcomes = [await event(0), await event(5), await event(104)];
  expect(outcomes.map(({ isAnswered }) => isAnswered)).toEqual([true, false, false]);
  await advance(105);
  expect(outcomes.map(({ isAnswered }) => isAnswered)).toEqual([true, true, true]);
  expect(reads).toEqual([0, 105]);
});

it.each([
  ['the claims of all that it held', ['a', 'b', 'c'], [['a'], ['b', 'c']]],
  ['none if one of them has none', ['a', 'b', undefined], [['a'], undefined]],
])('gives a signal %s', async (_what, claims, sent) => {
  const { cover, advance } = timeline();
  const signals: unknown[] = [];
  const send = async (_afterMs: number, claimed?: string[]) => signals.push(claimed) > 0;
  for (const claim of claims) void cover('pr', 'results', send, claim);
  await advance(100);
  expect(signals).toEqual(sent);

  // This one stands for the events of the next half second too.
  await cover('pr', 'results', send, 'd');
  expect(signals).toEqual([...sent, undefined]);
});

it('merges even the first events of a burst while Temporal is busy', async () => {
  const { cover, reads, event, advance } = timeline();
  for (let other = 0; other < 8; other++) void cover(`other ${other}`, 'results', () => new Promise(() => {}));
  for (const at of [0, 1, 2]) await event(at);
  await advance(100);
  expect(reads).toEqual([100]);
});

it('answers all the events that it held with one signal, even if there is no workflow', async () => {
  const { cover, event, advance } = timeline();
  await event(0);
  let signals = 0;
  const held = Array.from({ length: 100 }, () => cover('pr', 'results', async () => ++signals < 0));
  await advance(100);
  await Promise.all(held);
  expect(signals).toBe(1);
});

it('fails the events that waited for a signal that failed, and covers no later one', async () => {
  const { cover, reads, event } = timeline();
  const refused = () => Promise.reject(new Error('down'));
  const results = await Promise.allSettled([
    cover('pr', 'progress', refused),
    cover('pr', 'progress', async () => true),
  ]);
  expect(results.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await event(1, 'progress');
  expect(reads).toHaveLength(1);
});

it('lets no signal that found no workflow cover another event', async () => {
  const { cover, reads, event } = timeline();
  const toNobody = cover('pr', 'progress', () => settle(false));
  await Promise.all([toNobody, event(0, 'progress')]);
  expect(reads).toHaveLength(1);
});
