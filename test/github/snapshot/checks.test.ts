import { describe, expect, it } from '@jest/globals';
import type { CheckRow } from '../../../core/model/snapshot.ts';
import { asFineGrained, jobs, useSimulator } from '../simulated.ts';

const setUp = useSimulator();

describe('checks', () => {
  it('include superseded rows, each with its own run', async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest();
    pr.startRun({ test: 'cancelled' });
    pr.startRun({ test: { conclusion: 'success', title: 'All\npassed' } });
    const [older, newer] = (await read(pr)).checks.sort((a, b) => a.databaseId! - b.databaseId!);
    expect(older).toMatchObject({ conclusion: 'CANCELLED', summary: null, app: 'github-actions' });
    expect(newer).toMatchObject({ conclusion: 'SUCCESS', summary: 'All passed' });
    expect(newer!.run!.id).toBeGreaterThan(older!.run!.id);
    expect(newer!.run!.workflowId).toBe(older!.run!.workflowId);
  });

  it('count a status in error as a failure', async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest();
    pr.setStatus('deploy', 'error', { description: 'No room', targetUrl: 'https://ci.example/1' });
    expect((await read(pr)).checks).toMatchObject([
      { status: 'COMPLETED', conclusion: 'FAILURE', summary: 'No room', url: 'https://ci.example/1', run: null },
    ]);
  });

  it('are those of the head when its base holds every commit', async () => {
    const { repo, read, asked } = setUp();
    const pr = repo.openPullRequest({ branch: 'beneath' });
    pr.setCheck('test', 'success');
    repo.openPullRequest({ branch: 'above', base: 'beneath', files: { 'a.txt': 'a' } });
    pr.edit({ base: 'above' });
    expect(await read(pr)).toMatchObject({ head: { recentShas: [] }, checks: [{ name: 'test' }] });
    expect(asked()).toContain('HeadCommit');
  });
});

describe('runs that left no check', () => {
  it('show a failure at start-up, once', async () => {
    const { repo, read, asked } = setUp({ ci: () => 'startup_failure' });
    const { checks, suites } = await read(repo.openPullRequest());
    expect({ checks, suites }).toMatchObject({ checks: [], suites: [{ conclusion: 'STARTUP_FAILURE' }] });
    expect(asked()).toEqual(['Snapshot', 'actions/runs']);
  });

  it("show a fork's run that awaits approval", async () => {
    const { repo, read } = setUp({ ci: () => ({ test: 'success' }), approveForkRuns: true });
    const { suites } = await read(repo.openPullRequest({ fork: true }));
    expect(suites).toMatchObject([{ conclusion: 'ACTION_REQUIRED', run: { workflowName: 'CI' } }]);
  });

  it('keep their link when they are approved in the middle of a read', async () => {
    const { repo, read } = setUp({ ci: () => ({ test: 'success' }), approveForkRuns: true });
    const pr = repo.openPullRequest({ fork: true });
    const { suites } = await read(pr);
    repo.faults.before(() => pr.approveRuns(), { kind: 'rest' });
    expect((await read(pr)).suites).toMatchObject([{ conclusion: 'ACTION_REQUIRED', url: suites[0].url }]);
  });

  it('are added when only REST lists them', async () => {
    const { repo, read } = setUp({ ci: () => ({ lint: 'success' }), requiredChecks: ['test'] });
    const pr = repo.openPullRequest();
    repo.faults.before(() => pr.startRun('action_required', { workflow: 'Tests' }), { kind: 'rest' });
    expect((await read(pr)).suites.map(({ conclusion }) => conclusion)).toEqual(['SUCCESS', 'ACTION_REQUIRED']);
  });

  it('are done without where Actions is closed, but not when it merely fails', async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest();
    for (const fault of ['forbidden', 'not-found', '503'] as const) repo.faults.next(fault, { kind: 'rest' });
    expect([(await read(pr)).suites, (await read(pr)).suites]).toEqual([[], []]);
    await expect(read(pr)).rejects.toMatchObject({ kind: 'transient' });
  });
});

describe("the base's health", () => {
  it.each([false, true])('is read while a check fails (fork: %s)', async (fork) => {
    const { repo, read } = setUp({ requiredChecks: ['test'] });
    const pr = repo.openPullRequest({ fork });
    pr.setCheck('test', 'failure');
    repo.pushToBase({ files: { 'a.txt': 'a' } });
    repo.pushToBase({ files: { 'b.txt': 'b' } });
    for (const name of Object.keys(jobs(120))) repo.setCheck(name, 'success');
    repo.setCheck('test', 'failure');

    const { health } = (await read(pr)).base;
    expect(health?.behindBy).toBe(2);
    expect(health?.checks).toHaveLength(121);
    expect(health?.checks.filter(({ isRequired }) => isRequired)).toMatchObject([{ conclusion: 'FAILURE' }]);
  });

  it('is left unknown when GitHub cannot compare', async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest();
    pr.setCheck('test', 'failure');
    repo.faults.outage('not-found', { field: 'compare' });
    expect((await read(pr)).base.health).toBeNull();
  });
});

describe('a fine-grained token', () => {
  it('gets from Actions the rows that any other token gets', async () => {
    const { simulator, repo, where, read } = setUp({ requiredChecks: ['test'] }, asFineGrained);
    const pr = repo.openPullRequest();
    pr.startRun({ test: 'failure', ...jobs(110) });
    pr.startRun({ docs: 'running' }, { workflow: 'Docs' });
    pr.setStatus('deploy', 'failure');
    repo.setCheck('test', 'success');

    const narrow = await read(pr);
    const full = await setUp({}, () => simulator.env()).readSnapshot({ ...where, number: pr.number });
    expect(narrow.checks).toHaveLength(113);
    // REST does not give a job's app by its id.
    const comparable = (rows: CheckRow[]) => new Set(rows.map((row) => ({ ...row, appId: undefined })));
    expect(comparable(narrow.checks)).toEqual(comparable(full.checks));
    expect(narrow.base.health?.behindBy).toBe(full.base.health?.behindBy);
    expect(comparable(narrow.base.health!.checks)).toEqual(comparable(full.base.health!.checks));
  });

  it("leaves another app's required check missing", async () => {
    const { repo, read } = setUp({ requiredChecks: ['scan'] }, asFineGrained);
    const pr = repo.openPullRequest();
    pr.setCheck('scan', 'success', { app: 'scanner' });
    expect(await read(pr)).toMatchObject({ checks: [], protection: { requiredChecks: ['scan'] } });
  });

  it.each([/runs$/, /jobs$/, /status$/])('fails rather than do without %s', async (operation) => {
    const { repo, read } = setUp({ ci: () => ({ test: 'failure' }) }, asFineGrained);
    repo.faults.outage('forbidden', { operation });
    await expect(read(repo.openPullRequest())).rejects.toMatchObject({ kind: 'forbidden' });
  });
});
