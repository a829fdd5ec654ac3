import { describe, expect, it } from '@jest/globals';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import { asks, check, decisionFor, life, PUSHED, run, START, suite, type Changes } from './fixture.ts';

const second = { databaseId: 2, run: run(2) };
const failed = (databaseId = 1) => ({ checks: [check('test', 'FAILURE', { databaseId })] });
const LOST_RUNNER = { finding: { kind: 'infrastructure' } } as const;

describe('what counts as green', () => {
  it.each<[string, Changes]>([
    ['a passing check', {}],
    [
      'an older failure that a pass superseded',
      { checks: [check('test', 'SUCCESS', second), check('test', 'FAILURE')] },
    ],
    [
      'an older cancelled run, listed last or first',
      { checks: [check('test', 'CANCELLED'), check('test', 'SUCCESS', second)] },
    ],
    [
      'a cancelled job whose name the next run lacks',
      { checks: [check('test (${{ os }})', 'CANCELLED'), check('test (linux)', 'SUCCESS', second)] },
    ],
    [
      'a required check that was skipped',
      { checks: [check('test', 'SKIPPED')], protection: { requiredChecks: ['test'] } },
    ],
    [
      'a failure from an event that is not CI',
      { checks: [check('test'), check('nightly', 'FAILURE', { run: run(2, 'schedule') })] },
    ],
    ["an app's suite that stays queued with no run", { suites: [suite('QUEUED', null)] }],
    [
      'a start-up failure that a later run replaced',
      {
        checks: [check('test', 'SUCCESS', second)],
        suites: [suite('STARTUP_FAILURE', run(1)), suite('SUCCESS', run(2))],
      },
    ],
    ['being blocked on approval alone', { mergeStateStatus: 'BLOCKED', reviewDecision: 'REVIEW_REQUIRED' }],
    ['being behind a base that does not mind', { mergeStateStatus: 'BEHIND' }],
  ])('marks ready with %s', (_name, changes) => {
    expect(decisionFor(changes).action).toBe('mark_ready');
  });

  it.each<[string, Changes, string]>([
    ['no checks', { checks: [] }, 'wait'],
    ['a required check that has not reported', { protection: { requiredChecks: ['lint'] } }, 'wait'],
    ['a running check', { checks: [check('test', 'IN_PROGRESS')] }, 'wait'],
    ['a pass that a queued run supersedes', { checks: [check('test'), check('test', 'QUEUED', second)] }, 'wait'],
    ['a run whose later jobs do not exist yet', { suites: [suite('IN_PROGRESS', run(1))] }, 'wait'],
    ['only checks that do not count', { checks: [check('test', 'SUCCESS', { run: run(1, 'schedule') })] }, 'wait'],
    ['unknown mergeability', { mergeable: 'UNKNOWN' }, 'wait'],
    ['a push that the pull request does not show yet', { head: { branchSha: 'f'.repeat(40) } }, 'wait'],
    [
      'a workflow that failed at start-up',
      { suites: [suite('STARTUP_FAILURE', run(2, 'pull_request', 'Lint'))] },
      'fix_code',
    ],
    ['a run that failed although its jobs passed', { suites: [suite('FAILURE', run(1))] }, 'fix_code'],
    [
      'a rerun whose suite still shows the failure',
      { checks: [check('test', 'QUEUED')], suites: [suite('FAILURE', run(1))] },
      'wait',
    ],
    ['a pass that a failure superseded', { checks: [check('test', 'FAILURE', second), check('test')] }, 'fix_code'],
    [
      'one of two jobs of one name failing',
      { checks: [check('test', 'FAILURE'), check('test', 'SUCCESS', { databaseId: 2 })] },
      'fix_code',
    ],
    [
      'a failing status beside a passing run of its name',
      { checks: [check('test'), check('test', 'FAILURE', { databaseId: null, run: null })] },
      'fix_code',
    ],
    [
      'a required check from another event failing',
      { checks: [check('test'), check('e2e', 'FAILURE', { isRequired: true, run: run(2, 'push') })] },
      'fix_code',
    ],
    ['a cancelled check with no successor', { checks: [check('test', 'CANCELLED')] }, 'rerun_ci'],
    ['a run that awaits approval', { checks: [], suites: [suite('ACTION_REQUIRED', run(1))] }, 'escalate'],
  ])('does not with %s', (_name, changes, action) => {
    expect(decisionFor(changes).action).toBe(action);
  });

  it('needs no check where none is expected, and passes over ignored ones', () => {
    expect(decisionFor({ checks: [] }, { settings: { checks: { expectNone: true } } }).action).toBe('mark_ready');
    const checks = [check('test'), check('codecov/patch', 'FAILURE')];
    expect(decisionFor({ checks }, { settings: { ignoreChecks: ['codecov/*'] } }).action).toBe('mark_ready');
  });
});

describe('checks that never come', () => {
  it('asks when the grace period is over, naming them, and carries on when they do come', () => {
    const pr = life({ protection: { requiredChecks: ['test', 'lint'] } });
    expect(pr.look()).toMatchObject({ action: 'wait', wakeAt: START + 2 * MINUTE });
    expect(pr.look({}, 2 * MINUTE)).toMatchObject({
      ...asks('checks-missing'),
      reason: expect.stringContaining('lint'),
    });
    expect(pr.look({}, MINUTE).action).toBe('escalate');
    expect(pr.look({ checks: [check('test'), check('lint')] }).action).toBe('mark_ready');
    expect(pr.memory.escalation).toBeNull();
  });

  it('counts the grace period from the end of the other checks, which the missing one may be waiting for', () => {
    const pr = life({ checks: [check('test', 'IN_PROGRESS')], protection: { requiredChecks: ['deploy'] } });
    pr.look();
    expect(pr.look({ checks: [check('test')] }, 10 * MINUTE).action).toBe('wait');
  });

  it('is still not green after a skip', () => {
    const pr = life({ checks: [] }, { settings: { checks: { registrationGraceMs: 0 } } });
    expect(pr.look()).toMatchObject(asks('checks-missing'));
    pr.answer('skip');
    expect(pr.look().action).toBe('wait');
  });
});

describe('reruns', () => {
  it('waits for the whole run to finish', () => {
    const pr = life({ checks: [check('test', 'FAILURE'), check('lint', 'IN_PROGRESS')] }, LOST_RUNNER);
    expect(pr.look().action).toBe('wait');
    expect(pr.look({ checks: [check('test', 'FAILURE'), check('lint')] }).action).toBe('rerun_ci');
  });

  it('takes a failure that outlasts them as real, and allows new ones on the next head', () => {
    const pr = life({}, LOST_RUNNER);
    pr.rerun(failed(1));
    pr.rerun(failed(2));
    expect(pr.look(failed(3)).action).toBe('fix_code');
    pr.look(PUSHED);
    expect(pr.look({}, MINUTE).action).toBe('rerun_ci');
  });

  it('does not ask twice while GitHub still shows the old failure', () => {
    const pr = life({}, LOST_RUNNER);
    pr.rerun(failed());
    expect(pr.look({}, 5 * SECOND)).toMatchObject({ action: 'wait', wakeAt: expect.any(Number) });
  });

  it('counts a rerun whose answer was lost, and only once however often it is sent', () => {
    const pr = life(failed(1), { ...LOST_RUNNER, settings: { checks: { maxReruns: 1 } } });
    for (let sends = 0; sends < 3; sends++)
      pr.memory = ((effect) => beforeEffect(pr.memory, effect!, pr.now))(pr.look().effect);
    expect(pr.look().action).toBe('rerun_ci');
    expect(pr.look(failed(2)).action).toBe('fix_code');
  });

  it('reruns a known flake before paying an agent', () => {
    expect(decisionFor(failed(), { finding: { timesFlaked: 2 } })).toMatchObject({
      action: 'rerun_ci',
      reason: expect.stringContaining('known flake'),
    });
  });

  it('notes a flake once when a failure passes on the same commit, and not after a push', () => {
    const flaky = life(failed());
    flaky.look();
    flaky.look({ checks: [check('test', 'SUCCESS', { databaseId: 2 })] });
    flaky.look();
    expect(flaky.memory.unreportedFlakes).toMatchObject([{ name: 'test', signature: 's' }]);

    const fixed = life(failed());
    fixed.look();
    fixed.look({ ...PUSHED, checks: [check('test')] });
    expect(fixed.memory.unreportedFlakes).toEqual([]);
  });

  it('asks about billing, and reruns once a person says that it is mended', () => {
    const pr = life(failed(), { finding: { kind: 'infrastructure', blocker: 'billing' } });
    expect(pr.look()).toMatchObject(asks('ci-billing'));
    pr.answer('retry');
    pr.rerun();
    expect(pr.look(failed(2))).toMatchObject(asks('ci-billing'));
  });
});

describe('the base branch', () => {
  const base = (state: string, behindBy: number): Changes => ({
    base: { health: { behindBy, checks: [check('test', state, { run: run(9, 'push') })] } },
  });

  it('waits while the check fails there too, and catches up only once it passes there', () => {
    const pr = life({ ...failed(), ...base('FAILURE', 0) });
    expect(pr.look()).toMatchObject({ action: 'wait', reason: expect.stringContaining('fails on main too') });
    expect(pr.look(base('IN_PROGRESS', 1)).action).toBe('wait');
    expect(pr.look(base('SUCCESS', 1)).action).toBe('rebase');
  });

  it('lets a person say that the failure is for this pull request to fix', () => {
    const pr = life({ ...failed(), ...base('FAILURE', 0) });
    pr.look();
    expect(pr.look({}, 30 * MINUTE)).toMatchObject(asks('stall-timeout'));
    pr.answer('retry');
    expect(pr.look().action).toBe('fix_code');
  });

  it('is no excuse for a failure that it never had', () => {
    expect(decisionFor({ ...failed(), ...base('SUCCESS', 5) }).action).toBe('fix_code');
  });

  it('is brought in for a flaky failure only when the branch is behind', () => {
    const flaky = { finding: { kind: 'flaky' } } as const;
    expect(decisionFor({ ...failed(), ...base('SUCCESS', 1) }, flaky).action).toBe('rebase');
    expect(decisionFor({ ...failed(), ...base('SUCCESS', 0) }, flaky).action).toBe('rerun_ci');
  });

  it('is brought in when protection demands it, unless there is a merge queue', () => {
    const behind: Changes = { mergeStateStatus: 'BEHIND', protection: { mayRequireUpToDate: true } };
    expect(decisionFor(behind).action).toBe('rebase');
    expect(decisionFor({ ...behind, mergeQueue: 'available' }).action).toBe('mark_ready');
    expect(decisionFor(behind, { settings: { actions: { autoRebase: false } } })).toMatchObject(asks('needs-update'));
  });

  it('must exist to be brought in, whatever its name', () => {
    expect(decisionFor({ mergeable: 'CONFLICTING', base: { sha: null } })).toMatchObject(asks('base-branch-unknown'));
    expect(decisionFor({ mergeable: 'CONFLICTING', base: { name: 'release/2.0+ü' } }).action).toBe('rebase');
  });
});
