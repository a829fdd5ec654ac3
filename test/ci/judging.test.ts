import { describe, expect, it } from '@jest/globals';
import { HOUR, MINUTE } from '../../core/basics/duration.ts';
import { withHead } from '../../core/model/memory.ts';
import type { CheckRow } from '../../core/model/snapshot.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import {
  asks,
  check,
  decisionFor,
  life,
  PUSHED,
  run,
  START,
  suite,
  type Changes,
  type Setup,
} from '../rules/fixture.ts';
import { gate, NOT_DRAFT, ON_READY, workflow, workflowsOf } from './support.ts';

const MERGE: Setup = { settings: { actions: { autoMerge: 'squash' }, watch: { readyDelayMs: 0 } } };
const LOST_RUNNER: Setup = { finding: { kind: 'infrastructure' } };
const LINT = check('lint', 'SUCCESS', { run: run(9, 'pull_request', 'Lint') });

/** A job of a later run. */
const again = (name: string, state: string, id = 2) => check(name, state, { databaseId: id, run: run(id) });
const status = (name: string, state: string, summary = '', more: Partial<CheckRow> = {}) =>
  check(name, state, { databaseId: null, run: null, summary, ...more });
const withJobs = (jobs: Record<string, object>, on: unknown = 'pull_request') => workflowsOf(workflow('CI', on, jobs));

function toFix(changes: Changes, setup?: Setup) {
  const { effect } = decisionFor(changes, setup);
  return effect?.kind === 'fix' ? effect.work.checks.map(({ name }) => name) : effect?.kind;
}

describe('a workflow that has not started', () => {
  it('is waited for, asked about, and once waived holds only the merge', async () => {
    const pr = life({ isDraft: false, checks: [LINT], workflows: await withJobs({ test: {} }) }, MERGE);
    expect(pr.look()).toMatchObject({ reason: 'Waiting for CI to start.', wakeAt: START + 2 * MINUTE });
    expect(pr.look({}, 2 * MINUTE)).toMatchObject(asks('checks-missing'));
    pr.answer('skip');
    expect(pr.look()).toMatchObject({
      ready: true,
      reason: expect.stringContaining('Not merging yet: CI has not run'),
    });
  });

  it.each<[string, Setup]>([
    ['its name', { settings: { ignoreChecks: ['CI'] } }],
    ['its jobs', { settings: { ignoreChecks: ['test'] } }],
    ['its event', { settings: { checks: { ciTriggerEvents: ['pull_request'] } } }],
  ])('is not waited for when the settings leave out %s', async (_, setup) => {
    expect(decisionFor({ checks: [LINT], workflows: await withJobs({ test: {} }, 'push') }, setup).action).toBe(
      'mark_ready',
    );
  });

  it('that was waived gets the grace again on the next head, and no second question', async () => {
    const pr = life({ checks: [LINT], workflows: await withJobs({ test: {} }) });
    pr.look();
    pr.look({}, 2 * MINUTE);
    pr.answer('skip');
    pr.look({ ...PUSHED, isDraft: false });
    expect(pr.look({}, MINUTE).reason).toBe('Waiting for CI to start.');
    expect(pr.look({}, 2 * MINUTE)).toMatchObject({ ready: true, reason: expect.stringContaining('CI has not run') });
  });

  it.each<[string, string, object, string]>([
    ['has all its jobs', 'push', {}, 'mark_ready'],
    ['leaves out a job', 'push', { if: "github.event_name == 'pull_request'" }, 'wait'],
    ['does not count', 'workflow_dispatch', {}, 'wait'],
  ])('beside a run for another event that %s', async (_, event, test, action) => {
    const workflows = await withJobs({ build: {}, test }, [event, 'pull_request']);
    const checks = [LINT, check('build', 'SUCCESS', { run: run(1, event) })];
    expect(decisionFor({ checks, workflows }).action).toBe(action);
  });

  it('is told from its namesake by its file', async () => {
    const files = { ...workflow('CI'), '.github/workflows/other.yml': Object.values(workflow('CI'))[0] };
    const checks = [check('test', 'SUCCESS', { run: { ...run(), fileName: 'other.yml' } })];
    expect(decisionFor({ checks, workflows: await workflowsOf(files) }).action).toBe('wait');
  });

  it('gives no green when filters rule out everything, or no file can be read', async () => {
    for (const files of [workflow('CI', { pull_request: { paths: ['docs/**'] } }), { 'x.yml': 'on: [' }]) {
      expect(decisionFor({ checks: [], workflows: await workflowsOf(files) }).action).toBe('wait');
    }
  });
});

describe('what the base requires', () => {
  it.each<[string, Changes, string]>([
    ['the right app', { checks: [check('test', 'SUCCESS', { appId: 7 })] }, 'mark_ready'],
    ['another app', { checks: [check('test', 'SUCCESS', { appId: 8, isRequired: true })] }, 'wait'],
    ['a status that GitHub does not take', { checks: [status('test', 'SUCCESS')] }, 'wait'],
  ])('is met or not by %s', (_, changes, action) => {
    const protection = { requiredChecks: ['test'], requiredApps: [{ name: 'test', appId: 7 }] };
    expect(decisionFor({ ...changes, protection }).action).toBe(action);
  });

  it('is not taken to be nothing when it is unknown, unless GitHub would merge', () => {
    const actionIn = (mergeStateStatus: string) =>
      decisionFor({ mergeStateStatus, protection: { isUnknown: true } }).action;
    expect(['BLOCKED', 'CLEAN'].map(actionIn)).toEqual(['wait', 'mark_ready']);
  });
});

describe('a workflow that runs twice', () => {
  it.each<[string, CheckRow[], string]>([
    [
      'a failed twin that does not count',
      [LINT, check('test', 'CANCELLED'), check('test', 'FAILURE', { databaseId: 2, run: run(2, 'workflow_dispatch') })],
      'rerun_ci',
    ],
    ['a skip after a failure', [check('test', 'FAILURE'), again('test', 'SKIPPED')], 'fix_code'],
    [
      'a skip after a failed leg',
      [check('test (mac)', 'FAILURE'), again('test', 'SKIPPED'), again('plan', 'SUCCESS')],
      'fix_code',
    ],
    ['a skip beside a running job', [check('test', 'IN_PROGRESS'), again('test', 'SKIPPED')], 'wait'],
    ['a skip that cancelled the job', [check('test', 'CANCELLED'), again('test', 'SKIPPED')], 'rerun_ci'],
    ['a pass after a skip', [check('test', 'SKIPPED'), again('test', 'SUCCESS')], 'mark_ready'],
    [
      'an old gate before the new one exists',
      [check('test', 'CANCELLED'), check('gate', 'FAILURE'), again('test', 'QUEUED')],
      'wait',
    ],
    [
      'an older run that is rerun and fails',
      [check('test', 'FAILURE', { databaseId: 9 }), again('test', 'SUCCESS')],
      'mark_ready',
    ],
    [
      'an older run that is rerun and passes',
      [check('test', 'SUCCESS', { databaseId: 9 }), again('test', 'FAILURE')],
      'fix_code',
    ],
    [
      'a cancelled twin from push',
      [check('test'), check('test', 'CANCELLED', { databaseId: 2, run: run(2, 'push') })],
      'mark_ready',
    ],
  ])('with %s', (_, checks, action) => {
    expect(decisionFor({ checks }).action).toBe(action);
  });

  it('is waited for between two jobs, beside a run that skipped them', () => {
    const checks = [check('build'), again('build', 'SKIPPED'), again('test', 'SKIPPED')];
    expect(decisionFor({ checks, suites: [suite('IN_PROGRESS', run(1)), suite('SKIPPED', run(2))] }).action).toBe(
      'wait',
    );
  });

  it('is green again when a job that only objects to a label is skipped', async () => {
    const hold = { if: "contains(github.event.pull_request.labels.*.name, 'hold')", steps: [{ run: 'exit 1' }] };
    const pr = life({
      labels: ['hold'],
      checks: [LINT, check('hold', 'FAILURE')],
      workflows: await withJobs({ hold }),
    });
    expect(pr.look()).toMatchObject(asks('ci-approval'));
    expect(pr.look({ labels: [], checks: [...pr.pr.checks, again('hold', 'SKIPPED')] }).action).toBe('mark_ready');
  });
});

describe('a gate', () => {
  const jobs = {
    build: {},
    test: { needs: 'build', strategy: { matrix: { os: ['a', 'b'] } } },
    docs: {},
    gate: gate('test'),
  };

  it.each<[string, Record<string, string>, string[]]>([
    ['a job that it needs', { 'test (a)': 'FAILURE', 'test (b)': 'CANCELLED' }, ['test (a)']],
    ['a job that it needs through another', { build: 'FAILURE', test: 'SKIPPED' }, ['build']],
    ['no job that it needs', { docs: 'FAILURE' }, ['docs', 'gate']],
  ])('that fails with %s', async (_, states, expected) => {
    const checks = Object.entries({ ...states, gate: 'FAILURE' }).map(([name, state]) => check(name, state));
    expect(toFix({ checks, workflows: await withJobs(jobs) })).toEqual(expected);
  });

  it('stands for itself when its cause is ignored, or when the jobs need each other', async () => {
    const checks = [check('build', 'FAILURE'), check('gate', 'FAILURE')];
    expect(toFix({ checks, workflows: await withJobs(jobs) }, { settings: { ignoreChecks: ['build'] } })).toEqual([
      'gate',
    ]);
    expect(toFix({ checks, workflows: await withJobs({ build: gate('gate'), gate: gate('build') }) })).toHaveLength(2);
  });

  it('is seen through in front of a reusable workflow', async () => {
    const workflows = await withJobs({ call: { uses: 'acme/ci/.github/workflows/x.yml@v1' }, gate: gate('call') });
    const checks = [check('call / unit', 'FAILURE'), check('gate', 'FAILURE')];
    expect(decisionFor({ checks, workflows }, LOST_RUNNER).reason).toMatch(/^Rerunning call \/ unit:/);
  });
});

describe('continue-on-error', () => {
  const strategy = { matrix: { v: ['old', 'next'] } };
  const jobs = { test: { strategy, 'continue-on-error': "${{ matrix.v == 'next' }}" } };

  it.each<[string, string, string, string | string[] | undefined]>([
    ['SUCCESS', 'FAILURE', 'SUCCESS', 'mark-ready'],
    ['IN_PROGRESS', 'FAILURE', 'IN_PROGRESS', undefined],
    ['FAILURE', 'FAILURE', 'FAILURE', ['test (old)']],
    ['SUCCESS', 'FAILURE', 'FAILURE', ['test (next)']],
  ])('with legs %s and %s in a run that is %s', async (old, next, state, expected) => {
    const checks = [check('test (old)', old), check('test (next)', next)];
    expect(toFix({ checks, suites: [suite(state, run())], workflows: await withJobs(jobs) })).toEqual(expected);
  });

  it('excuses neither a required job nor a check that a step created', async () => {
    for (const row of [check('test (next)', 'FAILURE', { isRequired: true }), check('Test report', 'FAILURE')]) {
      expect(toFix({ checks: [row], suites: [suite('SUCCESS', run())], workflows: await withJobs(jobs) })).toEqual([
        row.name,
      ]);
    }
  });
});

describe("another app's check", () => {
  it.each([
    ['policy-bot: main', 'IN_PROGRESS', '0/1 rules approved'],
    ['tide', 'IN_PROGRESS', 'Not mergeable. Needs lgtm label.'],
    ['UI Tests', 'IN_PROGRESS', '3 changes must be accepted as baselines'],
    ['UI Review', 'IN_PROGRESS', 'Go review the new and updated UI'],
    ['percy/shop', 'FAILURE', '4 visual changes need review'],
    ['ci/circleci: deploy/hold', 'IN_PROGRESS', 'Your job is on hold on CircleCI!'],
    ['buildkite/shop', 'IN_PROGRESS', 'Build #7 is blocked'],
  ])('%s waits for a person: ready, and not merged', (name, state, summary) => {
    const decision = decisionFor({ isDraft: false, checks: [check('test'), status(name, state, summary)] }, MERGE);
    expect(decision).toMatchObject({
      ready: true,
      reason: expect.stringMatching(/Not merging yet: .* waits for a person/),
    });
    expect(decision.effect).toBeUndefined();
  });

  it.each([
    ['ci/circleci: test', 'CircleCI is running your tests'],
    ['UI Tests', 'Running 120 tests'],
    ['jenkins', 'Waiting for an executor'],
    ['heroku', 'Waiting for review app to build'],
    ['CodeRabbit', 'Review in progress'],
    ['Tidelift', 'Scanning'],
  ])('%s merely runs', (name, summary) => {
    expect(decisionFor({ checks: [check('test'), status(name, 'IN_PROGRESS', summary)] }).reason).toBe(
      `Waiting for ${name}.`,
    );
  });

  it.each([
    ['Vercel', 'FAILURE', 'Authorization required to deploy.', 'escalate'],
    ['license/cla', 'IN_PROGRESS', 'Contributor License Agreement is not signed yet.', 'escalate'],
    ['cla/google', 'FAILURE', '', 'escalate'],
    ['required-labels', 'FAILURE', 'Add one of: bug, feature', 'escalate'],
    ['Vercel', 'FAILURE', 'Deployment has failed', 'fix_code'],
    ['jenkins', 'FAILURE', 'Form inputs must have a label', 'fix_code'],
  ])('%s (%s, %s) leads to %s', (name, state, summary, action) => {
    expect(decisionFor({ checks: [check('test'), status(name, state, summary)] }).action).toBe(action);
  });

  it('that demands an action is asked about once the real failure is fixed', () => {
    const dco = status('DCO', 'ACTION_REQUIRED');
    expect(toFix({ checks: [check('test', 'FAILURE'), dco] })).toEqual(['test']);
    expect(decisionFor({ checks: [check('test'), dco] })).toMatchObject(asks('ci-approval'));
  });

  it('that no code can mend does not keep a real failure from being fixed', () => {
    expect(toFix({ checks: [check('test', 'FAILURE'), status('cla/google', 'FAILURE')] })).toEqual(['test']);
  });

  it.each<[string, string[] | undefined]>([
    ['IN_PROGRESS', undefined],
    ['FAILURE', ['test']],
    ['SUCCESS', ['codecov/patch']],
  ])('of coverage, beside a test that is %s', (state, expected) => {
    expect(toFix({ checks: [check('test', state), status('codecov/patch', 'FAILURE')] })).toEqual(expected);
  });
});

describe('a job about people', () => {
  it.each([
    [[{ uses: 'mheap/github-action-required-labels@v5' }], 'escalate'],
    [[{ uses: 'contributor-assistant/github-action@v2' }], 'escalate'],
    [[{ uses: 'amannn/action-semantic-pull-request@v5' }], 'fix_code'],
    [[{ uses: 'actions/checkout@v4' }, { run: 'npm test labels' }], 'fix_code'],
  ])('%j leads to %s', async (steps, action) => {
    expect(
      decisionFor({ checks: [check('policy', 'FAILURE')], workflows: await withJobs({ policy: { steps } }) }).action,
    ).toBe(action);
  });

  it('holds back a required job that needs it, which is then not missing', async () => {
    const workflows = await withJobs({ deploy: { environment: 'staging' }, smoke: { needs: 'deploy' } });
    const checks = [LINT, check('deploy', 'QUEUED', { status: 'WAITING' })];
    expect(decisionFor({ checks, workflows, protection: { requiredChecks: ['smoke'] } }).action).toBe('mark_ready');
  });
});

describe('CI that passes over drafts', () => {
  const refusal = { if: 'github.event.pull_request.draft', run: 'exit 1' };
  const forms: [string, Record<string, object>, Record<string, string>, string[]?][] = [
    ['a skipped job', { test: NOT_DRAFT }, { test: 'SKIPPED' }],
    [
      'a skipped matrix whose leg is required',
      { test: { ...NOT_DRAFT, strategy: { matrix: { os: ['a'] } } } },
      { test: 'SKIPPED' },
      ['test (a)'],
    ],
    ['a gate that misses its needs', { test: NOT_DRAFT, gate: gate('test') }, { test: 'SKIPPED', gate: 'FAILURE' }],
    ['a step that refuses', { test: { steps: [refusal, { run: 'npm test' }] } }, { test: 'FAILURE' }],
    [
      'a job that refuses',
      { wip: { if: refusal.if, steps: [{ run: 'exit 1' }] }, test: {} },
      { wip: 'FAILURE', test: 'SUCCESS' },
    ],
    ['skipped test steps', { test: { steps: [{ ...NOT_DRAFT, run: 'npm test' }] } }, { test: 'SUCCESS' }],
  ];

  it.each(forms)(
    'with %s leaves draft, and asks when that starts nothing',
    async (_, jobs, states, requiredChecks = []) => {
      const checks = [LINT, ...Object.entries(states).map(([name, state]) => check(name, state))];
      const workflows = await withJobs(jobs, ON_READY);
      const pr = life(
        {
          checks,
          suites: [suite('SUCCESS', run())].map((one) => ({
            ...one,
            conclusion: states.gate ?? states.wip ?? states.test,
          })),
          workflows,
          protection: { requiredChecks },
        },
        MERGE,
      );
      expect(pr.look()).toEqual({
        action: 'mark_ready',
        reason: expect.stringContaining('All that can run'),
        effect: expect.anything(),
      });
      expect(pr.look({ isDraft: false, readyAt: START }).reason).toMatch(/^Waiting for/);
      expect(pr.look({}, 2 * MINUTE)).toMatchObject(asks('checks-missing'));

      const results = requiredChecks.length > 0 ? requiredChecks : Object.keys(states);
      const rerun = results.map((name) => again(name, name === 'wip' ? 'SKIPPED' : 'SUCCESS'));
      const suites = [...pr.pr.suites, { ...suite('SUCCESS', run(2)), createdAt: START }];
      expect(pr.look({ checks: [...checks, ...rerun], suites }).effect?.kind).toBe('merge');
    },
  );

  it('first fixes what does run on the draft', async () => {
    const workflows = await withJobs({ unit: {}, e2e: NOT_DRAFT, gate: gate('unit', 'e2e') });
    expect(
      toFix({ checks: [check('unit', 'FAILURE'), check('e2e', 'SKIPPED'), check('gate', 'FAILURE')], workflows }),
    ).toEqual(['unit']);
  });

  it('asks when it may not leave draft', async () => {
    const changes = { checks: [check('test', 'SKIPPED')], workflows: await withJobs({ test: NOT_DRAFT }) };
    expect(decisionFor(changes, { settings: { actions: { autoMarkReady: false } } })).toMatchObject(
      asks('checks-missing'),
    );
  });

  it('asks even without files, when all was skipped and leaving started nothing', () => {
    const pr = life({
      isDraft: false,
      readyAt: START - HOUR / 2,
      checks: [check('test', 'SKIPPED')],
      suites: [suite('SKIPPED', run())],
    });
    pr.look();
    expect(pr.look({}, 2 * MINUTE)).toMatchObject(asks('checks-missing'));
  });

  it.each<[string, CheckRow[]]>([
    ['nothing', []],
    ['a gate', [check('gate')]],
    ['a labeller', [check('label', 'SUCCESS', { run: run(2, 'pull_request_target', 'Labels') })]],
  ])('is not merged when its tests were skipped and %s passed', async (_, passed) => {
    const workflows = await withJobs({ test: { if: 'vars.RUN' }, gate: gate('test') });
    const decision = decisionFor({ isDraft: false, checks: [check('test', 'SKIPPED'), ...passed], workflows }, MERGE);
    expect(decision.reason).toContain('no test has run');
  });
});

describe('a run that waits for a person', () => {
  const checks = [check('test', 'FAILURE'), check('deploy', 'QUEUED', { status: 'WAITING' })];
  const suites = [suite('IN_PROGRESS', run())];

  it.each([
    ['${{ vars.LENIENT }}', 'fix_code'],
    [true, 'mark_ready'],
  ])('with a failure whose continue-on-error is %s leads to %s', async (mayFail, action) => {
    const workflows = await withJobs({ test: { 'continue-on-error': mayFail }, deploy: {} });
    expect(decisionFor({ checks, suites, workflows }).action).toBe(action);
  });

  it('cannot be rerun, which is asked about at once', () => {
    expect(decisionFor({ checks, suites }, LOST_RUNNER)).toMatchObject(asks('ci-approval'));
  });
});

describe('auto-merge with no test', () => {
  const SKIPPED = check('test', 'SKIPPED');
  const checkout = { uses: 'actions/checkout@v4' };
  const jobs = {
    changes: { steps: [checkout, { uses: 'dorny/paths-filter@v3' }] },
    review: { steps: [checkout, { uses: 'anthropics/claude-code-action@v1' }] },
    test: { needs: 'changes', if: "always() && needs.changes.result == 'success'" },
  };

  it.each<[string, CheckRow[], string | undefined]>([
    ['a labeller alone', [check('label', 'SUCCESS', { run: run(2, 'pull_request_target', 'Labels') })], undefined],
    ['an agreement and a review bot', [status('license/cla', 'SUCCESS'), status('CodeRabbit', 'SUCCESS')], undefined],
    ['code scanning', [check('Analyze', 'SUCCESS', { run: run(2, 'dynamic', 'CodeQL') })], undefined],
    ['a preview beside skipped tests', [SKIPPED, status('Vercel', 'SUCCESS')], undefined],
    ['a preview alone', [status('Vercel', 'SUCCESS')], 'merge'],
    ['another CI beside skipped tests', [SKIPPED, status('ci/circleci: test', 'SUCCESS')], 'merge'],
  ])('after %s', (_, checks, kind) => {
    expect(decisionFor({ isDraft: false, checks }, MERGE).effect?.kind).toBe(kind);
  });

  it('asks after the grace, keeps asking, and merges when one has come', async () => {
    const chores = [check('changes'), check('review')];
    const pr = life({ isDraft: false, checks: [...chores, SKIPPED], workflows: await withJobs(jobs) }, MERGE);
    expect(pr.look()).toMatchObject({ ready: true, wakeAt: START + 2 * MINUTE });
    expect([pr.look({}, 2 * MINUTE), pr.look({}, 1000)]).toMatchObject([1, 2].map(() => asks('checks-missing')));
    pr.answer('skip');
    expect(pr.look({}, HOUR).reason).toContain('Not merging yet: no test has run');
    expect(pr.look({ checks: [...chores, check('test')] }).effect?.kind).toBe('merge');
  });
});

describe('the merge queue', () => {
  it('is entered again, once, after a rerun whose answer was lost', () => {
    const thrownOut = (state: string, databaseId: number) => ({
      queueRemoval: {
        at: START,
        reason: 'failed_checks',
        checks: [check('e2e', state, { databaseId, run: run(5, 'merge_group', 'Queue') })],
      },
    });
    const pr = life({ isDraft: false, mergeQueue: 'available' }, { ...MERGE, ...LOST_RUNNER });
    function send(changes: Changes) {
      const { effect } = pr.look(changes, MINUTE);
      if (effect) pr.memory = beforeEffect(pr.memory, effect, pr.now);
      const { merge } = pr.memory.head!;
      pr.memory = withHead(pr.memory, { merge: merge && { ...merge, accepted: true } });
      return effect?.kind;
    }
    const steps = [{}, thrownOut('FAILURE', 7), thrownOut('SUCCESS', 8), {}];
    expect(steps.map(send)).toEqual(['merge', 'rerun', 'merge', undefined]);
  });

  it('that shows no failed check is asked about once', () => {
    const pr = life({ isDraft: false, queueRemoval: { at: START, reason: 'checks_timed_out', checks: [] } });
    expect(pr.look()).toMatchObject(asks('merge-failed'));
    pr.answer('retry');
    expect(pr.look().ready).toBe(true);
  });
});

describe('a base that was red earlier', () => {
  it.each([
    ['SUCCESS', 'test', 'rebase'],
    ['IN_PROGRESS', 'test', 'wait'],
    ['SKIPPED', 'test', 'fix_code'],
    ['SUCCESS', 'lint', 'fix_code'],
  ])('and is %s now, having failed %s', (state, failed, action) => {
    const health = { behindBy: 1, checks: [check('test', state)], failedEarlier: [check(failed, 'FAILURE')] };
    expect(decisionFor({ checks: [check('test', 'FAILURE')], base: { health } }).action).toBe(action);
  });
});
