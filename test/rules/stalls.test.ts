import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { assess } from '../../core/assess.ts';
import { HOUR, MINUTE } from '../../core/basics/duration.ts';
import { withHead, withNotified, withSpending } from '../../core/model/memory.ts';
import { askedStall, openQuestion } from '../../core/model/stalls.ts';
import { afterRerun, countAttempts } from '../../core/remember/after-effect.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import { afterFailure, afterProgress, askIfStalled, atRest, laneOf, nextStallAt } from '../../core/remember/stalls.ts';
import { nextEffect, statusFingerprint } from '../../core/rules/telling.ts';
import { check, life, START, thread, type Changes } from './fixture.ts';

const LIMIT_MS = 30 * MINUTE;
const LONGEST_PAUSE_MS = 5 * MINUTE;
const STEPS = ['read', 'diagnose', 'rerun', 'update-branch', 'fix', 'mark-ready', 'merge', 'announce'] as const;

const GREEN = {
  isDraft: true,
  checks: [check('test')],
  threads: [],
  mergeable: 'MERGEABLE',
  mergeStateStatus: 'CLEAN',
  protection: {},
};

const states = fc.record({
  pr: fc.record({
    isDraft: fc.boolean(),
    checks: fc.constantFrom(
      [],
      [check('test')],
      [check('test', 'FAILURE')],
      [check('test', 'CANCELLED')],
      [check('test', 'QUEUED')],
    ),
    threads: fc.constantFrom([], [thread()]),
    mergeable: fc.constantFrom('MERGEABLE', 'CONFLICTING', 'UNKNOWN'),
    mergeStateStatus: fc.constantFrom('CLEAN', 'BLOCKED', 'BEHIND'),
    protection: fc.record({ mayRequireUpToDate: fc.boolean() }),
  }),
  fixer: fc.constantFrom('agent', 'none'),
  autoMerge: fc.constantFrom('off', 'squash'),
  broken: fc.constantFrom(...STEPS),
  /** Reads that fail now and then must neither hide the broken step nor be taken for it. */
  flakyReads: fc.array(fc.boolean(), { minLength: 1, maxLength: 5 }).map((pattern) => [false, ...pattern]),
});

/** The workflow's loop over the real rules. Gives when a person was told or it ended, and when the step first failed. */
function run({ pr, fixer, autoMerge, broken, flakyReads }) {
  const now = life(pr as Changes, { fixer, settings: { actions: { autoMerge }, agent: { debounceMs: 20_000 } } });
  let failedAt = null;
  let pauseMs = 250;
  const fail = (lane, cause) => {
    if (cause === 'broken') failedAt ??= now.now;
    now.memory = afterFailure(
      now.memory,
      { lane, kind: 'transient', cause },
      { triedAt: now.now, now: now.now, limitMs: LIMIT_MS },
    );
    now.now += Math.max(1, Math.min((pauseMs *= 1.5), LONGEST_PAUSE_MS, nextStallAt(now.memory) - now.now));
  };

  for (let turn = 0; now.now < START + 12 * HOUR && turn < 5000; turn++) {
    now.memory = askIfStalled(now.memory, now.now);
    const question = openQuestion(now.memory);
    if (askedStall(now.memory.stalls) || (question && now.memory.notified.includes(question.id)))
      return { at: now.now, failedAt, cause: askedStall(now.memory.stalls)?.cause };
    if (broken === 'read' || flakyReads[turn % flakyReads.length]) {
      fail('read', broken === 'read' ? 'broken' : 'flaky');
      continue;
    }
    const { decision, situation } = assess(now.pr, now.memory, now.policy, now.now);
    now.memory = situation.memory;
    const effect = nextEffect(situation, decision);
    if (!effect) {
      if (decision.outcome) return { at: now.now, failedAt };
      now.memory = atRest(now.memory, decision.ready === true, now.now);
      now.now = Math.max(now.now + 1, Math.min(decision.wakeAt ?? Infinity, now.now + HOUR, nextStallAt(now.memory)));
      continue;
    }
    now.memory = beforeEffect(now.memory, effect, now.now);
    if (effect.kind === broken) fail(laneOf(effect), 'broken');
    else now.memory = afterProgress(succeed(now, effect), laneOf(effect));
  }
  return { at: Infinity, failedAt };
}

/** The least that each effect achieves. */
function succeed(now, effect) {
  const memory = withSpending(now.memory, { turns: 1 });
  switch (effect.kind) {
    case 'announce':
      return withNotified(
        { ...memory, announced: statusFingerprint(now.pr, memory) },
        memory.escalation?.id ?? `expired:${memory.head.since}`,
      );
    case 'diagnose':
      now.look();
      return now.memory;
    case 'rerun':
      return afterRerun(memory, effect.runs[0], undefined, now.now);
    case 'update-branch':
      return withHead(memory, { update: { baseSha: effect.baseSha, result: 'conflict' } });
    case 'fix':
      return countAttempts(memory, effect.work.subjects);
    case 'mark-ready':
      now.pr = { ...now.pr, isDraft: false };
      return memory;
    default:
      now.pr = { ...now.pr, state: 'MERGED' };
      return memory;
  }
}

it('tells a person within a bounded time, from any state and whichever step fails for ever', () => {
  const asked = new Set();
  void fc.assert(
    fc.property(states, (state) => {
      const { at, failedAt, cause } = run(state);
      expect(at).toBeLessThan(START + 2 * HOUR);
      expect(at - (failedAt ?? at)).toBeLessThanOrEqual(LIMIT_MS + LONGEST_PAUSE_MS);
      expect(cause).not.toBe('flaky');
      if (cause) asked.add(state.broken);
    }),
    {
      seed: 16,
      numRuns: 300,
      examples: [[{ pr: GREEN, fixer: 'agent', autoMerge: 'off', broken: 'mark-ready', flakyReads: [false] }]],
    },
  );
  // An unanswered merge is asked about after three tries, before it can stall.
  expect(asked).toEqual(new Set(STEPS.filter((step) => step !== 'merge')));
});

it('does not count the time in which nothing ran', () => {
  const failure = { lane: 'read', kind: 'transient', cause: 'No network.' } as const;
  const failAt = (memory, at) =>
    askIfStalled(afterFailure(memory, failure, { triedAt: at, now: at, limitMs: LIMIT_MS }), at);
  expect(openQuestion(failAt(failAt(life().memory, START), START + 9 * HOUR))).toBeNull();
});

it.each([
  [4 * HOUR, false],
  [72 * HOUR, true],
])('waits out a usage limit that resets in %d ms, or asks: %s', (resetsInMs, asks) => {
  const paused = { ...life().memory, agentPausedUntil: START + resetsInMs };
  const limited = afterFailure(
    paused,
    { lane: 'work', kind: 'usage-limit', cause: 'Limit.' },
    { triedAt: START, now: START, limitMs: LIMIT_MS },
  );
  expect(openQuestion(askIfStalled(atRest(limited, false, START), START + HOUR)) !== null).toBe(asks);
});

it('asks about a usage limit that comes back', () => {
  const limit = { lane: 'work', kind: 'usage-limit', cause: 'Limit.' } as const;
  const hit = (memory, at) =>
    afterFailure({ ...memory, agentPausedUntil: at + HOUR }, limit, { triedAt: at, now: at, limitMs: LIMIT_MS });
  const again = hit(atRest(hit(life().memory, START), false, START), START + HOUR);
  expect(openQuestion(askIfStalled(again, START + HOUR))?.message).toMatch(/Raise the agent's usage limit/);
});

it.each([
  ['forbidden rate-limit', 'forbidden'],
  ['transient forbidden transient transient rate-limit', 'forbidden'],
  ['forbidden transient transient transient transient', 'transient'],
  ['not-found lost-worker', 'not-found'],
  ['error lost-worker lost-worker lost-worker lost-worker', 'lost-worker'],
  ['forbidden auth', 'auth'],
  ['transient rate-limit', 'rate-limit'],
])('blames a run of %s on %s', (kinds, blamed) => {
  const times = { triedAt: START, now: START, limitMs: LIMIT_MS };
  const failed = kinds
    .split(' ')
    .reduce((memory, kind) => afterFailure(memory, { lane: 'read', kind, cause: kind }, times), life().memory);
  expect(openQuestion(askIfStalled(failed, START + LIMIT_MS))?.message).toContain(`cannot be read. ${blamed}.`);
});

it.each([
  ['before', LIMIT_MS / 2, [LIMIT_MS]],
  ['after', 2 * LIMIT_MS, [LIMIT_MS, 3 * LIMIT_MS]],
])('names a token that is revoked %s the question about a failed step is due', (_, revokedMs, askedMs) => {
  let { memory } = life();
  const asked = new Map();
  for (let ms = 0; ms <= 4 * LIMIT_MS; ms += MINUTE) {
    const step = ms < revokedMs ? { lane: 'work', kind: 'transient' } : { lane: 'read', kind: 'auth' };
    const now = START + ms;
    memory = askIfStalled(
      afterFailure(memory, { ...step, cause: step.kind }, { triedAt: now, now, limitMs: LIMIT_MS }),
      now,
    );
    const question = openQuestion(memory);
    if (question) asked.set(question.id, question.since - START);
  }
  expect([...asked.values()]).toEqual(askedMs);
  expect(openQuestion(memory)?.message).toContain('a token or App key that GitHub accepts');
  expect(openQuestion(afterProgress(memory, 'read'))).toBeNull();
});

it('lists the other errors that a step has met, each once', () => {
  const times = { triedAt: START, now: START, limitMs: LIMIT_MS };
  const failed = ['push: 500', 'fetch: 502', 'push: 503', 'fetch: 504'].reduce(
    (memory, cause) => afterFailure(memory, { lane: 'work', kind: 'transient', cause }, times),
    life().memory,
  );
  expect(openQuestion(askIfStalled(failed, START + LIMIT_MS))).toMatchObject({
    message: expect.stringContaining('fetch: 504'),
    details: [{ text: 'It also met this: push: 503' }],
  });
});
