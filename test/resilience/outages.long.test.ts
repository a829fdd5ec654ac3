import { describe, expect, it } from '@jest/globals';
import { HOUR } from '../../core/basics/duration.ts';
import type { SimulatedPullRequest } from '../../simulator/index.ts';
import { memoryQuery, wakeSignal } from '../../workflows/contract.ts';
import { runCli } from '../support/cli.ts';
import { until } from '../support/wait.ts';
import { kindsOfWrite, useWorld, type World } from '../support/world.ts';
import { webUiDetails } from './support.ts';

const MARK_READY = 'markPullRequestReadyForReview';
const SPACING_MS = 300;

/** A draft that waits for CI, which only the test can end. */
async function waiting(world: World, layer = {}) {
  const repo = world.createRepo({ ci: undefined });
  const pr = repo.openPullRequest({ draft: true });
  pr.setCheck('test', 'running');
  const shepherd = await world.watch(pr, layer);
  await shepherd.waitsFor(/Waiting for test/);
  return { repo, pr, shepherd };
}

async function shown(world: World, pr: SimulatedPullRequest) {
  const { stdout } = await runCli(['show', pr.ref], { env: world.env });
  return { stdout, webUi: await webUiDetails(world.shepherdOf(pr).handle) };
}

describe('an outage of one repository', () => {
  const world = useWorld();

  it.concurrent('is shown by a pull request that was at rest, which then goes on by itself', async () => {
    const { repo, pr, shepherd } = await waiting(world);
    await until('the sweep has seen it', () => repo.requests({ operation: 'Sweep' }).length > 3);
    const outage = repo.faults.outage('html');
    await shepherd.reaches('it has a problem', ({ problem }) => problem);

    const { stdout, webUi } = await shown(world, pr);
    expect(stdout).toMatch(/Problem .*502.*next try at/);
    expect(webUi).toMatch(/Held up.*502.*keeps trying/);
    expect(stdout + webUi).not.toContain('Bad Gateway</h1>');

    outage.mend();
    await shepherd.reaches('the problem is gone', ({ problem }) => !problem);
    pr.setCheck('test', 'success');
    await shepherd.ends('ready');
    expect(kindsOfWrite(pr)).toEqual([MARK_READY]);
  });

  it.concurrent('does not count towards expiry', async () => {
    const { repo, shepherd } = await waiting(world, { watch: { pollIntervalMs: HOUR } });
    const renewedAt = async () => (await shepherd.handle.query(memoryQuery)).renewedAt;
    const before = await renewedAt();
    const fault = repo.faults.next('unauthorized', { operation: 'Snapshot', times: 5 });
    await shepherd.handle.signal(wakeSignal);
    await shepherd.reaches('it is over', ({ problem }) => fault.hits === 5 && !problem);
    const failed = repo.requests().filter((request) => request.fault);
    await until('the time is made good', async () => (await renewedAt()) - before >= failed[4].at - failed[0].at);
    expect(failed).toHaveLength(5);
  });

  it.concurrent.each([
    ['its answer is lost', MARK_READY, true],
    ['taking it back fails', 'convertPullRequestToDraft', false],
  ])('leaves no unchecked head ready when a push overtakes mark-ready and %s', async (_how, operation, afterEffect) => {
    const { repo, pr, shepherd } = await waiting(world);
    repo.faults.before(() => (pr.push({ files: { late: 'x\n' } }), pr.setCheck('test', 'running')), {
      operation: MARK_READY,
    });
    const fault = repo.faults.next('504', { operation, afterEffect });
    pr.setCheck('test', 'success');
    await until('the fault has struck', () => fault.hits);
    await shepherd.reaches(
      'it waits for the new head',
      (now) => now.headSha === pr.headSha && /Waiting/.test(now.reason),
    );
    expect(pr.isDraft).toBe(true);

    pr.setCheck('test', 'success');
    await shepherd.ends('ready');
    expect(kindsOfWrite(pr)).toEqual([MARK_READY, 'convertPullRequestToDraft', MARK_READY]);
  });
});

describe('one credential', () => {
  const world = useWorld({ settings: { github: { writeSpacingMs: SPACING_MS } } });

  it('says that it was revoked, and goes on when it is restored', async () => {
    const { pr, shepherd } = await waiting(world);
    world.github.revoke();
    pr.setCheck('test', 'success');
    await shepherd.reaches('it has a problem', ({ problem }) => problem);

    const { stdout, webUi } = await shown(world, pr);
    expect(stdout).toMatch(/Problem .*GH_TOKEN/);
    expect(webUi).toMatch(/Held up.*GH\\_TOKEN/);
    expect(stdout + webUi).not.toContain(world.github.token());

    world.github.restore();
    await shepherd.ends('ready');
    expect(kindsOfWrite(pr)).toEqual([MARK_READY]);
  });

  it('pauses every pull request for a rate limit that one has met', async () => {
    const [first, second] = [world.createRepo(), world.createRepo()];
    const prs = [first, second].map((repo) => repo.openPullRequest({ draft: true }));
    first.faults.next('secondary-limit', { retryAfterSeconds: 4 });
    const one = await world.watch(prs[0]);
    const { problem } = await one.reaches('it has met the limit', (now) => now.problem);
    const other = await world.watch(prs[1]);
    await Promise.all([one.ends('ready'), other.ends('ready')]);

    expect(problem.message).toMatch(/rate limit/);
    const [limited, ...later] = [...first.requests(), ...second.requests()];
    expect(limited.fault).toBe('secondary-limit');
    expect(later.filter(({ at }) => at < limited.at + 4000)).toEqual([]);
  });

  it('spaces the writes of all its pull requests', async () => {
    const prs = Array.from({ length: 5 }, () => world.createRepo().openPullRequest({ draft: true }));
    await Promise.all(prs.map(async (pr) => (await world.watch(pr)).ends('ready')));
    const times = prs.flatMap((pr) => pr.writes().map(({ at }) => at)).toSorted((a, b) => a - b);
    expect(times).toHaveLength(prs.length);
    // A timer may fire a millisecond early.
    expect(Math.min(...times.slice(1).map((at, index) => at - times[index]))).toBeGreaterThan(SPACING_MS - 5);
  });
});
