import { text } from 'node:stream/consumers';
import { describe, expect, it } from '@jest/globals';
import { cancelRun, readFailureEvidence, readRun, rerun, type FailureFacts } from '../../github/ci/actions.ts';
import { RecentFailures } from '../../github/ci/recent.ts';
import type { SimulatedPullRequest } from '../../simulator/index.ts';
import { asFineGrained, useSimulator } from './simulated.ts';

const setUp = useSimulator();

async function withCheck(start: (pr: SimulatedPullRequest) => unknown, signIn?: typeof asFineGrained) {
  const world = setUp({}, signIn);
  const { client, where } = world;
  const pr = world.repo.openPullRequest();
  start(pr);
  const { checks } = await world.read(pr);
  const check = checks.find(({ name }) => name === 'test')!;
  const runId = check.run?.id ?? 0;
  return {
    ...world,
    pr,
    check,
    run: () => readRun(client, where, runId),
    cancel: () => cancelRun(client, where, runId),
    again: (failedOnly = true) => rerun(client, where, runId, { failedOnly, retries: 3 }),
    evidence: (row = check) => readFailureEvidence(client, where, row),
  };
}

it.each([
  ['a small log once', 'FAIL\n', 1],
  ['a large log each time', 'x'.repeat(2 ** 20), 2],
])('downloads %s for a diagnosis and its fix', async (_what, log, downloads) => {
  const { client, where, check, repo } = await withCheck((pr) => pr.startRun({ test: { conclusion: 'failure', log } }));
  const recent = new RecentFailures<FailureFacts>();
  const read = async () => text((await readFailureEvidence(client, where, check, { recent })).log!);
  const first = await read();
  expect([first.includes(log), (await read()) === first]).toEqual([true, true]);
  expect(repo.requests({ operation: /logs$/ })).toHaveLength(downloads);
});

it.each([
  [true, 1],
  [false, 2],
])('finds the job of a second attempt (known to be one: %s) with %d requests', async (wasRerun, requests) => {
  const { client, where, repo, pr, read, again } = await withCheck((pr) => pr.startRun({ test: 'success' }));
  await again(false);
  pr.setCheck('test', 'failure');
  const check = (await read(pr)).checks.find(({ conclusion }) => conclusion === 'FAILURE')!;
  const evidence = await readFailureEvidence(client, where, check, { wasRerun });
  expect(evidence).toMatchObject({ jobName: 'test', passedBefore: true });
  expect(repo.requests({ operation: /jobs/ }).filter(({ isWrite }) => !isWrite)).toHaveLength(requests);
});

describe('a rerun', () => {
  it.each([
    [true, 'rerun-failed-jobs'],
    [false, 'rerun'],
  ])('raises the attempt (failed only: %s)', async (failedOnly, kind) => {
    const { pr, run, again } = await withCheck((pr) => pr.startRun({ test: 'failure' }));
    expect(await run()).toEqual({ status: 'COMPLETED', conclusion: 'FAILURE', attempt: 1 });
    expect(await again(failedOnly)).toBe('started');
    expect(await run()).toMatchObject({ conclusion: null, attempt: 2 });
    expect(pr.writes()).toMatchObject([{ kind }]);
  });

  it.each([
    ['already-running', { lint: 'running' }, {}],
    ['refused', {}, { ageMs: 40 * 86_400_000 }],
    ['refused', {}, { retryable: false }],
  ] as const)('is %s with %j %j', async (outcome, others, options) => {
    const { pr, again } = await withCheck((pr) => pr.startRun({ test: 'failure', ...others }, options));
    expect(await again()).toBe(outcome);
    expect(pr.writes()).toEqual([]);
  });

  it('throws for a lack of permission', async () => {
    const { repo, again } = await withCheck((pr) => pr.startRun({ test: 'failure' }));
    repo.grant('shepherd', 'read');
    await expect(again()).rejects.toMatchObject({ kind: 'forbidden' });
  });

  it('is not sent again after an unknown outcome', async () => {
    const { repo, again } = await withCheck((pr) => pr.startRun({ test: 'failure' }));
    repo.faults.next('502', { afterEffect: true });
    await expect(again()).rejects.toMatchObject({ mayHaveApplied: true });
    expect(repo.requests({ isWrite: true })).toHaveLength(1);
  });
});

it('cancels a run, and does not mind one that has finished', async () => {
  const { cancel, run } = await withCheck((pr) => pr.startRun({ test: 'running' }));
  expect([await cancel(), await cancel()]).toEqual(['cancelled', 'already-finished']);
  expect((await run()).conclusion).toBe('CANCELLED');
});

describe('the evidence of a failure', () => {
  const annotation = { message: 'Expected 3', path: 'price.js', line: 4 };
  const failure = {
    conclusion: 'failure' as const,
    step: 'Run jest',
    log: 'FAIL price',
    title: 'One failed',
    summary: 'See price.js',
    annotations: [annotation, { message: 'Node 16 is old', level: 'warning' as const }],
  };

  it('has the step, the failing annotations and the log', async () => {
    const found = await (await withCheck((pr) => pr.setCheck('test', failure))).evidence();
    expect(found).toMatchObject({ jobName: 'test', failedStep: 'Run jest', summary: 'One failed\nSee price.js' });
    expect(found.annotations).toEqual([annotation]);
    expect(await text(found.log!)).toContain('FAIL price');
  });

  it("takes the job's id from its address, unless that is another run's", async () => {
    const { check, evidence } = await withCheck((pr) => pr.setCheck('test', failure));
    expect((await evidence({ ...check, databaseId: 1 })).jobName).toBe('test');
    expect((await evidence({ ...check, url: 'https://ci.example/actions/runs/1/job/2' })).jobName).toBe('test');
    const stranger = await evidence({ ...check, url: '', run: { ...check.run!, id: 1 } });
    expect([stranger.jobName, stranger.log]).toEqual([null, null]);
  });

  it('has the log for a fine-grained token too', async () => {
    const found = await (await withCheck((pr) => pr.setCheck('test', failure), asFineGrained)).evidence();
    expect(await text(found.log!)).toContain('FAIL price');
  });

  it.each<[string, (pr: SimulatedPullRequest) => unknown]>([
    ["another app's check", (pr) => pr.setCheck('test', failure, { app: 'scanner' })],
    ['a commit status', (pr) => pr.setStatus('test', 'failure', { description: 'One failed' })],
  ])('has a summary but no log for %s', async (_, start) => {
    const found = await (await withCheck(start)).evidence();
    expect([found.summary, found.log]).toEqual([expect.stringContaining('One failed'), null]);
  });

  it('has a summary but no log for an expired one, without waiting for it', async () => {
    const { repo, evidence } = await withCheck((pr) => pr.setCheck('test', { ...failure, logExpired: true }));
    const found = await evidence();
    let asked = 0;
    repo.faults.before(() => asked++, { times: Infinity });
    await expect(text(found.log!)).rejects.toMatchObject({ name: 'LogUnavailableError' });
    expect([found.summary, asked]).toEqual([expect.stringContaining('One failed'), 1]);
  });

  it('does not take a log that failed to load for one that is gone', async () => {
    const { repo, evidence } = await withCheck((pr) => pr.setCheck('test', failure));
    const found = await evidence();
    repo.faults.next('503', { times: 3 });
    expect(await text(found.log!)).toContain('FAIL price');
  });
});
