import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { decide } from '../../core/decide.ts';
import { HOUR } from '../../core/basics/duration.ts';
import { statusComment } from '../../core/messages/comments.ts';
import { notification } from '../../core/messages/notification.ts';
import { survey } from '../../core/situation/situation.ts';
import { statusOf } from '../../core/report/status.ts';
import { check, comment, life, review, run, thread } from './fixture.ts';

const SEEDED = { seed: 20261221, numRuns: 400 };

/** Mostly the first value, or next to no pull request would ever be green. */
const usually = (healthy, ...others) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(healthy) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

const checks = fc
  .array(
    fc.tuple(
      fc.constantFrom('test', 'lint'),
      usually('SUCCESS', 'FAILURE', 'CANCELLED', 'SKIPPED', 'IN_PROGRESS', 'TIMED_OUT'),
    ),
    { maxLength: 4 },
  )
  .map((rows) =>
    rows.map(([name, state], index) => check(name, state, { databaseId: index + 1, run: run(index + 1) })),
  );

const changes = fc.record({
  checks,
  state: usually('OPEN', 'CLOSED', 'MERGED'),
  isDraft: fc.boolean(),
  mergeable: usually('MERGEABLE', 'CONFLICTING', 'UNKNOWN'),
  mergeStateStatus: usually('CLEAN', 'BLOCKED', 'BEHIND', 'DIRTY', 'UNSTABLE', 'UNKNOWN'),
  protection: fc.record({ requiredChecks: usually([], ['test'], ['deploy']), mayRequireUpToDate: fc.boolean() }),
  head: fc.record({ isFork: usually(false, true) }),
  threads: usually([], [thread()]),
  reviews: usually([], [review('CHANGES_REQUESTED', 'No.')], [review('APPROVED')]),
  requestedReviewers: usually([], ['copilot']),
});

const setup = fc.record({
  fixer: fc.constantFrom('agent', 'caller', 'none'),
  enrolment: fc.constantFrom('request', 'author', 'all'),
  finding: fc.record({ kind: fc.constantFrom('actionable', 'flaky', 'infrastructure') }),
  settings: fc.record({
    actions: fc.record({ autoMerge: fc.constantFrom('off', 'squash') }),
    watch: fc.constant({ readyDelayMs: 0 }),
  }),
});

/** Runs `inspect` after each look of a random life. */
function inEveryLife(inspect: (pr: ReturnType<typeof life>, decision) => void) {
  const steps = fc.array(fc.tuple(changes, fc.nat(HOUR), usually(null, 'retry', 'approve')), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(setup, steps, (chosen, looks) => {
    const pr = life({}, chosen);
    for (const [change, afterMs, answer] of looks) {
      inspect(pr, pr.look(change, afterMs));
      if (answer) pr.answer(answer);
    }
  });
  fc.assert(property, SEEDED);
}

it('calls nothing ready that is not green, by a count of its own', () => {
  const verdicts = new Set();
  inEveryLife(({ pr }, decision) => {
    const latest = new Map(pr.checks.map(({ name, conclusion }) => [name, conclusion]));
    // A cancelled job gives way to any later run of its workflow.
    const last = pr.checks.at(-1);
    const states = [...latest].filter(([name, state]) => state !== 'CANCELLED' || name === last?.name);
    const isGreen =
      states.length > 0 &&
      states.every(([, state]) => state === 'SUCCESS' || state === 'SKIPPED') &&
      pr.protection.requiredChecks.every((name) => states.some(([reported]) => reported === name));
    const isAnswered = pr.threads.length === 0 && !pr.reviews.some(({ state }) => state === 'CHANGES_REQUESTED');
    const deserves = isGreen && isAnswered && pr.mergeable === 'MERGEABLE' && pr.requestedReviewers.length === 0;
    const isCalledReady =
      decision.ready === true || decision.action === 'mark_ready' || decision.effect?.kind === 'merge';
    verdicts.add(isCalledReady);
    expect(isCalledReady && !deserves).toBe(false);
  });
  expect(verdicts.size).toBe(2);
});

it('never rests in silence: it acts, ends, asks, sets a timer or is ready', () => {
  inEveryLife((pr, decision) => {
    const { effect, outcome, question, wakeAt, ready, reason, action } = decision;
    expect(Boolean(effect ?? outcome ?? question ?? ready ?? (action === 'rebase' || wakeAt > pr.now))).toBe(true);
    expect(reason).not.toBe('');
  });
});

it('decides the same again, changes none of its inputs, and agrees with its status', () => {
  inEveryLife(({ pr, memory, policy, now }, decision) => {
    const before = JSON.stringify([pr, memory, policy]);
    const again = decide(
      survey({ ...pr, checks: pr.checks.toReversed() }, JSON.parse(JSON.stringify(memory)), policy, now),
    );
    expect(again.action).toBe(decision.action);
    expect(JSON.stringify([pr, memory, policy])).toBe(before);
    const isReady = pr.state === 'OPEN' && statusOf(survey(pr, memory, policy, now)) === 'READY';
    expect(isReady).toBe(decision.ready === true);
  });
});

it("gives no agent a fork's code without approval, and writes nothing to a closed pull request", () => {
  inEveryLife(({ pr, memory }, { effect }) => {
    expect(effect?.kind === 'fix' && pr.head.isFork && memory.approvedSha !== pr.head.sha).toBe(false);
    expect(pr.state !== 'OPEN' && effect !== undefined).toBe(false);
  });
});

it("keeps other people's text from mentioning, linking or marking anything", () => {
  const hostile = fc
    .array(
      fc.constantFrom(
        '@admin',
        '<!channel>',
        '<img src=x>',
        '[a](http://evil.example)',
        '<!-- pr-shepherd:ask x -->',
        '\n',
        '\x1b[2J',
        '`',
        '/shepherd stop',
        '#1',
      ),
      { minLength: 1 },
    )
    .map((parts) => parts.join(' '));
  const property = fc.property(hostile, (text) => {
    const pr = life(
      {
        title: text,
        checks: [check(text, 'FAILURE', { url: `javascript:${text}` })],
        threads: [thread([comment('Mend it.')], { path: text })],
      },
      { fixer: 'none', finding: { reason: text } },
    );
    pr.look();
    const posted = statusComment(pr.pr, pr.memory);
    const sent = notification(pr.pr, pr.memory.escalation).text;
    for (const forbidden of [
      '@admin',
      '<!channel',
      '<img',
      '](http://evil',
      '<!-- pr-shepherd:ask',
      '\x1b',
      '](javascript:',
    ]) {
      expect(posted).not.toContain(forbidden);
      expect(sent).not.toContain(forbidden);
    }
    expect(posted).not.toMatch(/^\/shepherd|#1/m);
  });
  fc.assert(property, { ...SEEDED, numRuns: 100 });
});
