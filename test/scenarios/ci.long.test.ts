import { describe, expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { runCli } from '../support/cli.ts';
import { FAILING_TEST, LOST_RUNNER, useWorld } from '../support/world.ts';
import { FIX, given, GREEN, isReady, RED, STAY, stop, written } from './support.ts';

const world = useWorld();

describe('what counts as green', () => {
  it.concurrent('waits for a first check, asks in the end, and carries on when one comes', async () => {
    const pr = world.createRepo({ ci: () => null }).openPullRequest(GREEN);
    const shepherd = await world.watch(pr, { checks: { registrationGraceMs: 500 } });
    const { escalation, timeline } = await shepherd.asks('checks-missing');
    expect(timeline[0].text).toMatch(/Waiting for the first check/);
    expect(escalation?.message).toContain('checks.expectNone');
    expect(written(pr)).toBe('comment');

    pr.setCheck('test', 'success');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, ready');
  });

  it.concurrent('names a required check that never reports, and takes a skipped one for green', async () => {
    const pr = world.createRepo({ requiredChecks: ['test', 'deploy'] }).openPullRequest(GREEN);
    const shepherd = await world.watch(pr, { checks: { registrationGraceMs: 0 } });
    expect((await shepherd.asks('checks-missing')).escalation?.message).toContain('never reported: deploy.');

    pr.setCheck('deploy', 'skipped');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, ready');
  });

  it.concurrent('passes over superseded runs, and does not wait for an approval', async () => {
    const pr = world.createRepo({ ci: () => null, requiredApprovals: 1 }).openPullRequest(GREEN);
    for (const test of ['cancelled', 'failure', 'success'] as const) pr.startRun({ test });
    await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('ready');
  });

  it.concurrent('is not green when a workflow failed at start-up and left no check', async () => {
    const repo = world.createRepo({
      workflows: { Lint: { on: ['pull_request'], script: () => 'startup_failure' } },
      agent: (run) => run.all('needs_human', 'The workflow file is invalid.'),
    });
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr);
    await shepherd.asks('needs-human');
    expect(repo.agentRuns()[0].task.items).toMatchObject([{ name: 'Lint', text: expect.stringMatching(/start-up/) }]);
    expect(written(pr)).toBe('comment');
    await stop(shepherd);
  });

  it.concurrent('keeps a draft while a blocking reviewer is at work', async () => {
    const pr = world.createRepo().openPullRequest(GREEN);
    pr.requestReview('copilot-pull-request-reviewer[bot]');
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/copilot.* to finish reviewing/i);
    expect(written(pr)).toBe('');

    pr.removeReviewRequest('copilot-pull-request-reviewer[bot]');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('ready');
  });

  it.concurrent('starts the cooldown and the ready delay again for each head', async () => {
    const pr = world.createRepo().openPullRequest({ ...GREEN, ageMs: 7_200_000 });
    const shepherd = await world.watch(pr, { iterate: { cooldownMs: 3_600_000 }, ...STAY });
    await isReady(shepherd);
    pr.push({ files: FIX, ageMs: 7_200_000 });
    await shepherd.waitsFor(/is new. Giving CI 1h/);

    const loweredAt = Date.now();
    await world.shepherdOf(pr).looksAgain({ watch: { readyDelayMs: 1000 } });
    const { timeline } = await shepherd.ends('ready');
    expect(timeline.at(-1)?.at).toBeGreaterThanOrEqual(loweredAt + 1000);
    expect(written(pr)).toBe('ready');
  });
});

describe('a failure', () => {
  it.concurrent("reaches the agent as an excerpt and a whole log, whatever a passing test's name says", async () => {
    const log = `${'  ✓ retries after ECONNRESET and a timeout\n'.repeat(5000)}${FAILING_TEST.log}`;
    let wholeLog: string | null = null;
    const repo = world.createRepo({
      ci: ({ files }) => ({ test: files['price.js'] === 'broken\n' ? { conclusion: 'failure', log } : 'success' }),
      agent(run) {
        wholeLog = run.read(run.task.items[0].logFile!);
        return writes(FIX)(run);
      },
    });
    const pr = repo.openPullRequest(RED);
    await (await world.watch(pr)).ends('ready');

    const [{ text }] = repo.agentRuns()[0].task.items;
    expect(text).toContain('Expected: 110');
    expect(text.length).toBeLessThan(3300);
    expect(String(wholeLog).trimEnd()).toBe(log);
    expect(written(pr)).toBe('push, describe, ready');
  });

  it.concurrent("that the agent handed to a person goes back to it after that person's push", async () => {
    const repo = world.createRepo({ agent: (run) => (run.number === 1 ? run.all('needs_human') : writes(FIX)(run)) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    await shepherd.asks('needs-human');

    pr.push({ files: { 'price.js': 'redesigned, and broken\n' } });
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, push, describe, ready');
  });

  it.concurrent('is asked about when billing blocks it, and rerun once that is mended', async () => {
    const message = 'The job was not started because recent account payments have failed.';
    const blocked = { conclusion: 'failure' as const, logExpired: true, annotations: [{ message }] };
    const repo = world.createRepo({ ci: ({ attempt }) => ({ test: attempt === 1 ? blocked : 'success' }) });
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr);
    expect((await shepherd.asks('ci-billing')).escalation?.details[0].text).toContain(message);
    expect(written(pr)).toBe('comment');

    await shepherd.decide('retry');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, rerun, ready');
    expect(given(repo)).toEqual([]);
  });

  it.concurrent('is asked about when its run awaits approval', async () => {
    const repo = world.createRepo({ approveForkRuns: true });
    const pr = repo.openPullRequest({ ...GREEN, fork: true });
    const shepherd = await world.watch(pr);
    await shepherd.asks('ci-approval');

    pr.approveRuns();
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, ready');
    expect(given(repo)).toEqual([]);
  });

  it.concurrent('waits while the base has it too, and brings in the base once that is green', async () => {
    const repo = world.createRepo();
    repo.pushToBase({ files: { 'price.js': 'broken\n' } });
    const pr = repo.openPullRequest({ draft: true });
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/test fails on main too/);
    expect(written(pr)).toBe('');

    const mended = repo.pushToBase({ files: FIX });
    await shepherd.ends('ready');
    expect(pr.commits()).toMatchObject([{ parents: [mended] }]);
    expect(written(pr)).toBe('push, ready');
    expect(given(repo)).toEqual([]);
  });

  it.concurrent('is rerun when the base got over it without a commit', async () => {
    const repo = world.createRepo({ ci: ({ attempt }) => ({ test: attempt === 1 ? FAILING_TEST : 'success' }) });
    repo.setCheck('test', FAILING_TEST);
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/test fails on main too/);

    repo.setCheck('test', 'success');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('rerun, ready');
    expect(given(repo)).toEqual([]);
  });

  it.concurrent('cancels the runs that its fix makes useless, except those that are spared', async () => {
    const repo = world.createRepo({ agent: writes(FIX) });
    const pr = repo.openPullRequest(RED);
    const oldHead = pr.headSha;
    for (const name of ['slow', 'deploy', 'optional']) pr.startRun({ [name]: 'running' }, { workflow: name });
    await (await world.watch(pr, { actions: { neverCancelRuns: ['deploy'] }, ignoreChecks: ['opt*'] })).ends('ready');

    const conclusions = Object.fromEntries(pr.runs(oldHead).map(({ workflow, conclusion }) => [workflow, conclusion]));
    expect(conclusions).toEqual({ CI: 'failure', slow: 'cancelled', deploy: null, optional: null });
    expect(repo.writes('cancel')).toHaveLength(1);
  });
});

describe('a rerun', () => {
  it.concurrent('waits until the run has finished, and covers a timeout and a cancelled check', async () => {
    const repo = world.createRepo({
      ci: ({ attempt }) =>
        attempt === 1 ? { test: 'cancelled', e2e: 'timed_out', build: 'running' } : { test: 'success', e2e: 'success' },
    });
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/Waiting for build/);
    expect(repo.requests({ isWrite: true })).toEqual([]);

    pr.setCheck('build', 'success');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('rerun, ready');
    expect(given(repo)).toEqual([]);
  });

  it.concurrent('is tried twice, and then the failure is taken for real', async () => {
    const repo = world.createRepo({
      ci: ({ files }) => ({ test: files['price.js'] === 'broken\n' ? LOST_RUNNER : 'success' }),
      agent: writes(FIX),
    });
    const pr = repo.openPullRequest(RED);
    await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('rerun, rerun, push, describe, ready');
    expect(repo.agentRuns()[0].task.items[0].text).toContain('It was rerun 2 times');
  });

  it.concurrent('gives way to the base when a flaky failure is behind it', async () => {
    const flaky = { conclusion: 'failure', log: 'Error: listen EADDRINUSE: address already in use :::80' } as const;
    const repo = world.createRepo({ ci: ({ files }) => ({ test: files['ports.js'] ? 'success' : flaky }) });
    const pr = repo.openPullRequest(GREEN);
    repo.pushToBase({ files: { 'ports.js': 'any free port\n' } });
    await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('push, ready');
    expect(given(repo)).toEqual([]);
  });
});

describe('flake history', () => {
  const OTHER_FAILURE = { ...FAILING_TEST, log: FAILING_TEST.log.replace('adds tax', 'rounds up') };

  it.concurrent('reruns a known flake first, tells the agent of it, and takes a new failure for real', async () => {
    const repo = world.createRepo({
      ci({ files, attempt }) {
        const outcomes = { flaky: attempt === 1 ? FAILING_TEST : 'success', stuck: FAILING_TEST, new: OTHER_FAILURE };
        return { test: outcomes[files['price.js'] as 'stuck'] ?? 'success' };
      },
      agent: (run) => (run.number === 1 ? run.all('needs_human') : writes(FIX)(run)),
    });
    const open = (text: string) => repo.openPullRequest({ draft: true, files: { 'price.js': text } });

    const first = open('flaky');
    const shepherd = await world.watch(first);
    await shepherd.asks('needs-human');
    first.startRun({ test: 'success' });
    await shepherd.ends('ready');

    const [again, stuck, fresh] = ['flaky', 'stuck', 'new'].map(open);
    for (const pr of [again, stuck, fresh]) await (await world.watch(pr, { checks: { maxReruns: 1 } })).ends('ready');
    expect([again, stuck, fresh].map(written)).toEqual([
      'rerun, ready',
      'rerun, push, describe, ready',
      'push, describe, ready',
    ]);
    expect(repo.agentRuns().map(({ task }) => [task.number, /known flake.*/.exec(task.items[0].text)?.[0]])).toEqual([
      [first.number, undefined],
      [stuck.number, expect.stringContaining('2 times')],
      [fresh.number, undefined],
    ]);

    const { stdout } = await runCli(['flakes', repo.fullName], { env: world.env });
    expect(stdout).toMatch(/test: 2 times.*\n.*adds tax.*\n {2}#2 http.*\n {2}#1 http.*\n$/);
  });
});
