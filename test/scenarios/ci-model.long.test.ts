import { describe, expect, it } from '@jest/globals';
import type { CiScript } from '../../simulator/index.ts';
import { gate, NOT_DRAFT, ON_READY, workflow } from '../ci/support.ts';
import { writes } from '../support/agent.ts';
import { runCli } from '../support/cli.ts';
import { FAILING_TEST, LOST_RUNNER, priceCi, useWorld, type World } from '../support/world.ts';
import { FIX, given, GREEN, RED, stop, written } from './support.ts';

const world = useWorld();

const GRACE = { checks: { registrationGraceMs: 500 } };
const MERGE = { actions: { autoMerge: 'squash' }, watch: { readyDelayMs: 200 } } as const;
const lint = { Lint: { script: () => ({ lint: 'success' as const }) } };
const itemsOf = (repo: ReturnType<World['createRepo']>) =>
  repo.agentRuns().map(({ task }) => task.items.map(({ name }) => name));

describe('which checks will come', () => {
  it.concurrent('waits for a workflow that has not registered, asks, and shows what it expects', async () => {
    const docs = workflow('Docs', { pull_request: { paths: ['docs/**'] } });
    const files = { ...workflow('CI'), ...docs, '.github/workflows/odd.yml': 'on: [' };
    const pr = world.createRepo({ files, ci: () => null, workflows: lint }).openPullRequest(GREEN);
    const shepherd = await world.watch(pr, GRACE);
    expect((await shepherd.asks('checks-missing')).reason).toContain('CI should have run');
    const { stdout } = await runCli(['show', pr.ref], { env: world.env });
    expect(stdout).toMatch(/CI: expected.*odd\.yml: not read.*unknown.*Docs: will not run.*path filter/s);
    expect(written(pr)).toBe('comment');

    pr.startRun({ test: 'success' });
    await shepherd.ends('ready');
  });

  it.concurrent('does not wait for one that is disabled', async () => {
    const repo = world.createRepo({ files: workflow('CI'), workflows: lint, disabledWorkflows: ['CI'] });
    const pr = repo.openPullRequest(GREEN);
    await (await world.watch(pr)).ends('ready');
    expect([pr.runs().length, written(pr)]).toEqual([1, 'ready']);
  });

  it.concurrent("waits for a ruleset's workflow, and for the app that a check is tied to", async () => {
    const rules = {
      requiredChecks: ['scan'],
      requiredApps: { scan: 'scanner' },
      requiredWorkflows: ['.github/workflows/org.yml'],
    };
    const pr = world.createRepo({ rulesets: true, ...rules }).openPullRequest(GREEN);
    pr.setCheck('scan', 'success', { app: 'impostor' });
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/not reported: scan.*org\.yml/);
    pr.setCheck('scan', 'success', { app: 'scanner' });
    pr.startRun({ policy: 'success' }, { workflow: 'Org' });
    await shepherd.ends('ready');
    expect(pr.writes()).toMatchObject([{ kind: 'markPullRequestReadyForReview', green: true }]);
  });

  it.concurrent.each([false, true])('fixes a broken workflow file, unless the base has it too (%s)', async (onBase) => {
    const script: CiScript = ({ files }) => (files.broken === 'yes' ? 'invalid_file' : null);
    const workflows = { '.github/workflows/x.yml': { on: ['push' as const, 'branch_push' as const], script } };
    const repo = world.createRepo({ workflows, agent: writes({ broken: 'no' }) });
    if (onBase) repo.pushToBase({ files: { broken: 'yes' } });
    const pr = repo.openPullRequest({ draft: true, files: { broken: 'yes', other: '' } });
    await (await world.watch(pr)).ends('ready');
    expect(itemsOf(repo)).toEqual(onBase ? [] : [['.github/workflows/x.yml']]);
  });

  it.concurrent('counts tests that run only on push, and waits for code scanning', async () => {
    const workflows = { CI: { on: ['branch_push' as const], script: priceCi } };
    const repo = world.createRepo({ files: workflow('CI', 'push'), workflows, agent: writes(FIX) });
    const [red, scanned] = [repo.openPullRequest(RED), repo.openPullRequest(GREEN)];
    scanned.startRun({ Analyze: 'running' }, { workflow: 'CodeQL', event: 'dynamic' });
    await (await world.watch(red)).ends('ready');
    expect(given(repo)).toEqual(['check']);

    const shepherd = await world.watch(scanned);
    await shepherd.waitsFor(/Waiting for Analyze/);
    scanned.setCheck('Analyze', 'success');
    await shepherd.ends('ready');
  });
});

describe('how checks depend on each other', () => {
  const files = workflow('CI', 'pull_request', { test: {}, gate: gate('test') });
  const gated: CiScript = (commit) => {
    const isBroken = commit.files['price.js'].includes('broken');
    const test = commit.attempt === 1 && commit.files.flaky ? LOST_RUNNER : isBroken ? FAILING_TEST : null;
    return { test: test ?? 'success', gate: { needs: ['test'], conclusion: test ? 'failure' : 'success' } };
  };

  it.concurrent("reruns for a gate's lost runner, and gives the agent a real cause alone", async () => {
    const repo = world.createRepo({ files, ci: gated, agent: writes(FIX) });
    const [flaky, red] = [{ ...GREEN.files, flaky: 'yes' }, RED.files].map((files) =>
      repo.openPullRequest({ draft: true, files }),
    );
    for (const pr of [flaky, red]) await (await world.watch(pr)).ends('ready');
    expect([written(flaky), itemsOf(repo)]).toEqual(['rerun, ready', [['test']]]);
  });

  it.concurrent("lets neither a superseded run's gate nor a label's skips decide", async () => {
    const repo = world.createRepo({ files, ci: () => null });
    const pr = repo.openPullRequest(GREEN);
    pr.startRun({ test: 'cancelled', gate: 'failure' });
    pr.startRun({ test: 'running', gate: { needs: ['test'] } });
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/^Waiting for test\.$/);
    pr.startRun({ test: 'skipped', gate: 'skipped' });
    expect((await shepherd.looksAgain()).reason).toBe('Waiting for test.');
    expect([written(pr), given(repo)]).toEqual(['', []]);
    await stop(shepherd);
  });

  it.concurrent('mentions a failure that continue-on-error allows, and judges coverage last', async () => {
    const repo = world.createRepo({ ci: () => ({ nightly: { ...FAILING_TEST, continueOnError: true } }) });
    const pr = repo.openPullRequest(GREEN);
    pr.startRun({ e2e: 'running' }, { workflow: 'E2E' });
    pr.setStatus('codecov/project', 'failure');
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/Waiting for e2e/);
    pr.setStatus('codecov/project', 'success');
    pr.setCheck('e2e', 'success');
    expect((await shepherd.ends('ready')).reason).toMatch(/nightly failed.*continue-on-error/);
    expect([written(pr), given(repo)]).toEqual(['ready', []]);
  });

  it.concurrent('brings in a base that was red at the branch point and mended before the first look', async () => {
    const repo = world.createRepo();
    repo.pushToBase({ files: RED.files });
    const pr = repo.openPullRequest({ draft: true });
    repo.pushToBase({ files: FIX });
    await (await world.watch(pr)).ends('ready');
    expect([written(pr), given(repo)]).toEqual(['push, ready', []]);
  });

  it.concurrent('reruns once what the agent calls unrelated, and then asks', async () => {
    const repo = world.createRepo({
      agent: (run) => run.all('not_relevant', 'It fails in code that this does not touch.'),
    });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    await shepherd.asks('needs-human');
    expect([written(pr), given(repo)]).toEqual(['rerun, comment', ['check']]);
    await stop(shepherd);
  });
});

describe('checks and people', () => {
  it.concurrent('is ready while an environment waits, and merges only afterwards', async () => {
    const pr = world.createRepo({ ci: () => ({ test: 'success', deploy: 'waiting' }) }).openPullRequest(GREEN);
    const shepherd = await world.watch(pr, MERGE);
    const { view } = await shepherd.waitsFor(/Not merging yet: deploy waits for a person/);
    expect([written(pr), view?.ciNotes?.[0].text]).toEqual(['ready', 'deploy: waiting for a person']);
    pr.setCheck('deploy', 'success');
    await shepherd.ends('merged');
  });

  it.concurrent('asks once, with no agent, about what no code can mend', async () => {
    const repo = world.createRepo();
    const pr = repo.openPullRequest(GREEN);
    pr.setStatus('Vercel', 'failure', { description: 'Authorization required to deploy.' });
    pr.setStatus('license/cla', 'pending', { description: 'Contributor License Agreement is not signed yet.' });
    const shepherd = await world.watch(pr);
    expect((await shepherd.asks('ci-approval')).escalation?.details).toHaveLength(2);
    expect([written(pr), given(repo)]).toEqual(['comment', []]);
    await stop(shepherd);
  });
});

describe('CI that passes over drafts', () => {
  const jobs = { test: NOT_DRAFT, gate: gate('test') };
  const script: CiScript = ({ isDraft }) =>
    isDraft ? { test: 'skipped', gate: 'failure' } : { test: { durationMs: 500 }, gate: { needs: ['test'] } };

  it.concurrent.each([
    ['skips its jobs', ON_READY, ['pull_request', 'ready_for_review']],
    ['starts only then', { pull_request: { types: ['ready_for_review'] } }, ['ready_for_review']],
  ] as const)('leaves draft for a workflow that %s, and merges once it has passed', async (_, on, triggers) => {
    const workflows = { CI: { on: [...triggers], script } };
    const repo = world.createRepo({
      files: workflow('CI', on, jobs),
      workflows,
      requiredChecks: ['gate'],
      ciDelayMs: 300,
    });
    const pr = repo.openPullRequest(GREEN);
    await (await world.watch(pr, MERGE)).ends('merged');
    expect([written(pr), given(repo), pr.runs().at(-1)?.conclusion]).toEqual(['ready, merge', [], 'success']);
  });

  it.concurrent('asks, and does not merge, when leaving draft starts nothing', async () => {
    const files = workflow('CI', 'pull_request', { test: NOT_DRAFT });
    const pr = world.createRepo({ files, ci: () => ({ test: 'skipped' }), workflows: lint }).openPullRequest(GREEN);
    const shepherd = await world.watch(pr, { ...MERGE, ...GRACE });
    expect((await shepherd.asks('checks-missing')).reason).toContain('leaving draft did not start it');
    expect(written(pr)).toBe('ready, comment');
    await stop(shepherd);
  });
});

describe('a check that fails only in the merge queue', () => {
  const queued = (script: CiScript) => ({
    mergeQueue: { delayMs: 200 },
    workflows: { Queue: { on: ['merge_group' as const], script } },
  });

  it.concurrent('is fixed and named, whoever queued it', async () => {
    const script: CiScript = ({ files }) => ({ e2e: files['price.js'] === FIX['price.js'] ? 'success' : FAILING_TEST });
    const repo = world.createRepo({ ...queued(script), agent: writes(FIX) });
    const pr = repo.openPullRequest({ files: GREEN.files });
    pr.enqueue();
    repo.runMergeQueue();
    const { timeline } = await (await world.watch(pr)).ends('ready');
    expect(itemsOf(repo)).toEqual([['e2e']]);
    expect(timeline.map(({ text }) => text).join()).toContain('e2e in the merge queue');
  });

  it.concurrent('is rerun when its runner was lost, and queued again', async () => {
    let runs = 0;
    const repo = world.createRepo(queued(() => ({ e2e: runs++ === 0 ? LOST_RUNNER : 'success' })));
    const pr = repo.openPullRequest({ files: GREEN.files });
    await (await world.watch(pr, MERGE)).ends('merged');
    expect([written(pr), given(repo)]).toEqual(['enqueue, rerun, enqueue', []]);
  });
});
