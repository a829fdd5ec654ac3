import { describe, expect, it } from '@jest/globals';
import { HOUR, MINUTE, SECOND } from '../../core/basics/duration.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import { withSpending } from '../../core/model/memory.ts';
import { afterFix, afterPush } from '../../core/remember/after-effect.ts';
import {
  asks,
  check,
  comment,
  decisionFor,
  life,
  NEXT_HEAD,
  PUSHED,
  review,
  START,
  thread,
  type Changes,
} from './fixture.ts';

const RUNNING = { checks: [check('test', 'IN_PROGRESS')] };
const FAILING = { checks: [check('test', 'FAILURE')] };
const READY = { isDraft: false };

/** Lets the agent work on what is due, with this verdict for everything. */
function agentWorks(
  pr: ReturnType<typeof life>,
  { verdict = 'fixed', holds = [], toSha = NEXT_HEAD, costUsd = 0 } = {},
) {
  const { work } = pr.look().effect;
  const change =
    verdict === 'fixed'
      ? { fromSha: pr.pr.head.sha, toSha, baseSha: null, bundle: 'x', diff: 'x', holds, fingerprints: [] }
      : null;
  const verdicts = [...work.feedback, ...work.checks].map(({ id }) => ({ id, verdict, note: 'Because.' }));
  const result = {
    outcome: 'proposed',
    change,
    verdicts,
    summary: 'Mend it',
    usage: { runs: 1, costUsd, transcripts: [] },
  };
  pr.memory = afterFix(pr.memory, work, pr.pr, result, pr.now);
}

describe('endings', () => {
  it.each<[Changes, string]>([
    [{ state: 'MERGED' }, 'merged'],
    [{ state: 'CLOSED', ...FAILING }, 'closed'],
    [{ repository: { isArchived: true } }, 'stopped'],
    [{ body: 'Hands off <!-- pr-shepherd:disabled -->' }, 'stopped'],
    [{ comments: [comment('<!-- pr-shepherd:disabled -->')] }, 'stopped'],
  ])('ends for %j', (changes, outcome) => {
    expect(decisionFor(changes)).toMatchObject({ action: 'cancel', outcome });
  });

  it("ignores the disabled marker in code, or in a stranger's comment", () => {
    const changes = {
      body: 'Use `<!-- pr-shepherd:disabled -->`.',
      comments: [comment('<!-- pr-shepherd:disabled -->', 'stranger')],
    };
    expect(decisionFor(changes).action).toBe('mark_ready');
  });

  it('stops when the label that enrolled it goes', () => {
    expect(decisionFor({ labels: ['Shepherd'] }, { enrolment: 'label' }).action).toBe('mark_ready');
    expect(decisionFor({ labels: [] }, { enrolment: 'label' }).outcome).toBe('stopped');
  });

  it('expires an endless wait, but not an enrolled one and not an open question', () => {
    const settings = { iterate: { stallTimeoutMs: 0 } };
    expect(life(RUNNING, { settings }).look({}, 8 * HOUR).outcome).toBe('expired');
    expect(life(RUNNING, { settings, enrolment: 'all' }).look({}, 80 * HOUR).action).toBe('wait');
    const asked = life(FAILING, { fixer: 'none' });
    asked.look();
    expect(asked.look({}, 80 * HOUR).action).toBe('escalate');
    expect([asked.look(RUNNING).action, asked.look().action]).toEqual(['wait', 'wait']);
  });

  it('does nothing under a broken config, or past a limit', () => {
    expect(decisionFor({}, { configError: 'line 3' })).toMatchObject(asks('invalid-config'));
    expect(decisionFor({ unread: 'Too many threads.' })).toMatchObject(asks('too-large'));
  });
});

describe('clocks', () => {
  it('cools down after a push, whatever date the commit claims', () => {
    const pr = life(RUNNING);
    pr.look();
    expect(pr.look({ ...PUSHED, checks: [check('test')] })).toMatchObject({
      action: 'cooldown',
      wakeAt: START + 30 * SECOND,
    });
    expect(pr.look({}, 30 * SECOND).action).toBe('mark_ready');
    expect(decisionFor({ updatedAt: START - SECOND }).action).toBe('cooldown');
  });

  it('ends ready only after the delay on one head', () => {
    const pr = life(READY, { settings: { iterate: { cooldownMs: 0 } } });
    expect(pr.look()).toMatchObject({ action: 'wait', ready: true, wakeAt: START + 10 * MINUTE });
    expect(pr.look(PUSHED, 9 * MINUTE).action).toBe('wait');
    expect(pr.look({}, 9 * MINUTE).action).toBe('wait');
    expect(pr.look({}, MINUTE).outcome).toBe('ready');
  });

  it('starts the delay again after a check ran, but not because the base moved', () => {
    const delayAfter = (interruption: Changes) => {
      const pr = life(READY);
      pr.look();
      pr.look(interruption, 5 * MINUTE);
      return pr.look({ checks: [check('test')], mergeable: 'MERGEABLE' }).wakeAt - pr.now;
    };
    expect([delayAfter(RUNNING), delayAfter({ mergeable: 'UNKNOWN' })]).toEqual([10 * MINUTE, 5 * MINUTE]);
  });

  it('parks what a rule enrolled, and leaves a draft that only `all` found', () => {
    const settings = { watch: { readyDelayMs: 0 } };
    expect(decisionFor({}, { settings, enrolment: 'all' })).toEqual({
      action: 'wait',
      reason: 'Green, and left as a draft.',
      ready: true,
      parked: true,
    });
    expect(decisionFor({}, { settings, enrolment: 'author' }).action).toBe('mark_ready');
  });

  it('asks when nothing has moved for the stall timeout, counted from the last progress', () => {
    const pr = life({ checks: [check('test', 'QUEUED')] });
    pr.look();
    expect(pr.look(RUNNING, 29 * MINUTE).action).toBe('wait');
    expect(pr.look({}, 29 * MINUTE).action).toBe('wait');
    expect(pr.look({}, MINUTE)).toMatchObject(asks('stall-timeout'));
    expect(pr.look({}, MINUTE).action).toBe('escalate');
  });

  it('waits for quiet before an agent run, and longer when more comes in', () => {
    const pr = life(FAILING, { settings: { agent: { debounceMs: 21 * SECOND } } });
    expect(pr.look().action).toBe('wait');
    expect(pr.look({ threads: [thread()] }, 20 * SECOND).action).toBe('wait');
    expect(pr.look({}, 20 * SECOND).action).toBe('wait');
    expect(pr.look({}, SECOND).effect).toMatchObject({ work: { checks: [{}], feedback: [{}] } });
    expect(pr.look().effect?.kind).toBe('fix');
  });
});

describe('budgets', () => {
  it('asks after three attempts at one thing, and again only after a retry', () => {
    const pr = life(FAILING);
    for (let attempt = 0; attempt < 3; attempt++) agentWorks(pr, { verdict: 'acknowledged' });
    expect(pr.look()).toMatchObject(asks('fix-thrash'));
    const { id } = pr.memory.escalation;
    pr.look({ threads: [thread()] }, HOUR);
    expect(pr.memory.escalation.id).toBe(id);
    pr.answer('retry', 'Look at the fixture');
    expect(pr.look({ threads: [] }).action).toBe('fix_code');
  });

  it('asks when the money or the turns are spent', () => {
    const pr = life(FAILING);
    agentWorks(pr, { verdict: 'acknowledged', costUsd: 20 });
    expect(pr.look()).toMatchObject(asks('agent-budget'));
    const busy = life();
    busy.memory = withSpending(busy.memory, { turns: 50 });
    expect(busy.look()).toMatchObject(asks('turn-budget'));
    busy.answer('retry');
    expect(busy.look().action).toBe('mark_ready');
  });

  it('is not green after a red check was skipped, and minds the check again once it has passed', () => {
    const pr = life(FAILING, { fixer: 'none' });
    pr.look();
    pr.answer('skip');
    expect(pr.look({}, HOUR)).toMatchObject({ action: 'wait', reason: expect.stringContaining('Not green') });
    pr.look({ checks: [check('test')] });
    expect(pr.look(FAILING)).toMatchObject(asks('needs-fix'));
  });
});

it('tries the tools that the operator names, although there is no agent', () => {
  const agent = { autofix: [['npm', 'run', 'format']], debounceMs: 0 };
  const pr = life(FAILING, { fixer: 'none', settings: { agent } });
  expect(pr.look().effect).toMatchObject({ kind: 'fix', work: { checks: [{ name: 'test' }] } });
});

describe('finished work', () => {
  it('is pushed, and answered only once GitHub shows the push', () => {
    const pr = life({ threads: [thread()] });
    agentWorks(pr);
    expect(pr.look().effect).toEqual({ kind: 'push' });
    pr.memory = afterPush(pr.memory, pr.pr, pr.now);
    expect(pr.look().action).toBe('wait');
    expect(pr.look(PUSHED).effect).toEqual({ kind: 'deliver' });
  });

  it('is not pushed twice when the answer to the push was lost', () => {
    const pr = life({ threads: [thread()] });
    agentWorks(pr);
    expect(pr.look(PUSHED).effect).toEqual({ kind: 'deliver' });
  });

  it("is dropped, at no cost in attempts, when a person's push came first", () => {
    const pr = life({ threads: [thread()] });
    agentWorks(pr, { toSha: 'f'.repeat(40) });
    expect(pr.look({ ...PUSHED, checks: [] }).action).toBe('cooldown');
    expect(pr.memory.outbox).toBeNull();
    expect(Object.values(pr.memory.attempts)).toEqual([0]);
  });

  it('is never called fixed once a force push has removed it', () => {
    const pr = life({ threads: [thread()] });
    agentWorks(pr, { toSha: 'f'.repeat(40) });
    pr.memory = afterPush(pr.memory, pr.pr, pr.now);
    pr.look(PUSHED);
    expect(pr.memory.outbox).toBeNull();
  });

  it.each([
    ['approve', 'push'],
    ['retry', 'fix'],
    ['skip', 'mark-ready'],
  ])('is held by a guard, and after %s comes %s', (answer, next) => {
    const pr = life({ threads: [thread()] });
    agentWorks(pr, { holds: [{ guard: 'protected-path', detail: 'ci.yml' }] });
    expect(pr.look()).toMatchObject(asks('guard-hold'));
    pr.answer(answer);
    expect(pr.look().effect?.kind).toBe(next);
  });

  it('asks for the person whom the agent wants, until the thread is closed', () => {
    const pr = life({ threads: [thread()] });
    agentWorks(pr, { verdict: 'needs_human' });
    expect(pr.look()).toMatchObject({ ...asks('needs-human'), reason: expect.stringContaining('Because.') });
    expect(pr.look({ threads: [] }).action).toBe('mark_ready');
  });
});

describe('forks', () => {
  const fork: Changes = { ...FAILING, head: { isFork: true } };
  const settings = { iterate: { cooldownMs: 0 } };

  it('get an agent only at the commit that was approved', () => {
    const pr = life(fork, { settings });
    expect(pr.look()).toMatchObject(asks('fork-approval'));
    pr.answer('approve');
    expect(pr.look().action).toBe('fix_code');
    expect(pr.look(PUSHED)).toMatchObject(asks('fork-approval'));
  });

  it('do not let an approval slide onto a commit that came with it', () => {
    const pr = life(fork, { settings });
    pr.look();
    expect(pr.look({ ...PUSHED, comments: [comment('/shepherd approve')] })).toMatchObject(asks('fork-approval'));
    expect(pr.memory).toMatchObject({ approvedSha: null, answers: [{ refusal: expect.stringMatching(/moved/) }] });
  });

  it('cost no agent run when they take no pushes', () => {
    expect(decisionFor({ ...FAILING, head: { isFork: true, acceptsPushes: false } })).toMatchObject(
      asks('branch-not-writable'),
    );
  });
});

describe('auto-merge', () => {
  const setup = { settings: { actions: { autoMerge: 'squash' }, watch: { readyDelayMs: 0 } } } as const;

  it('is off unless it is set, and waits for the ready delay', () => {
    expect(decisionFor(READY, { settings: { watch: { readyDelayMs: 0 } } }).effect).toBeUndefined();
    expect(decisionFor(READY, { settings: { actions: { autoMerge: 'squash' } } }).effect).toBeUndefined();
    expect(decisionFor(READY, setup).effect).toMatchObject({ kind: 'merge', method: 'squash' });
    expect(decisionFor({ ...READY, mergeQueue: 'available' }, setup).effect).toMatchObject({ method: 'queue' });
  });

  it.each<[string, Changes]>([
    ['an approval is missing', { reviewDecision: 'REVIEW_REQUIRED' }],
    [
      'a ruleset wants approvals that GitHub does not mention',
      { protection: { requiredApprovals: 1 }, reviews: [review('APPROVED', '', 'stranger')] },
    ],
    ['its parent is open', { stack: { parent: { number: 7, state: 'OPEN' } } }],
    ['a thread waits for a person', { threads: [thread([comment('This is unsafe.', 'stranger')])] }],
    ['protection blocks it', { mergeStateStatus: 'BLOCKED' }],
    ['nobody approved a fork', { head: { isFork: true } }],
  ])('waits while %s', (_name, changes) => {
    const decision = decisionFor({ ...READY, ...changes }, setup);
    expect(decision).toMatchObject({ action: 'wait', reason: expect.stringContaining('Not merging') });
    expect(decision.effect).toBeUndefined();
  });

  it('sends an unanswered merge again only after a later read, and not for ever', () => {
    const pr = life(READY, setup);
    for (let sends = 0; sends < 3; sends++) {
      const { effect } = pr.look({}, MINUTE);
      pr.memory = beforeEffect(pr.memory, effect, pr.now);
      expect(pr.look().effect).toBeUndefined();
    }
    expect(pr.look({}, MINUTE)).toMatchObject(asks('merge-failed'));
  });
});

describe('leaving draft, which can start more CI', () => {
  const actions = { autoMerge: 'squash' } as const;

  it('starts the ready delay again, however long the draft was green', () => {
    const pr = life({}, { enrolment: 'all', settings: { actions } });
    pr.look();
    expect(pr.look(READY, HOUR)).toMatchObject({ wakeAt: START + HOUR + 10 * MINUTE });
    expect(pr.look({}, 10 * MINUTE).effect?.kind).toBe('merge');
  });

  it('is given the cooldown where there is no ready delay', () => {
    const pr = life({}, { settings: { actions, watch: { readyDelayMs: 0 } } });
    expect(pr.look().action).toBe('mark_ready');
    expect(pr.look(READY)).toMatchObject({ wakeAt: START + 30 * SECOND });
    expect(pr.look({}, 30 * SECOND).effect?.kind).toBe('merge');
  });
});
