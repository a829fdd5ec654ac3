import { describe, expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';
import { busyAtFirst, firstRun, FIX, given, GREEN, RED, stop, written } from './support.ts';

const world = useWorld();

describe('the base', () => {
  it.concurrent('is not brought in merely because it moved', async () => {
    const repo = world.createRepo({ requiredChecks: ['test'] });
    const pr = repo.openPullRequest(GREEN);
    repo.pushToBase({ files: { 'other.js': 'new\n' } });
    await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('ready');
  });

  it.concurrent.each(['rebase', 'merge'] as const)('comes in by %s when protection demands it', async (method) => {
    const repo = world.createRepo({ requiredChecks: ['test'], strict: true });
    const pr = repo.openPullRequest(GREEN);
    const [head, base] = [pr.headSha, repo.pushToBase({ files: { 'other.js': 'new\n' } })];
    await (await world.watch(pr, { actions: { updateBranch: method } })).ends('ready');
    expect(pr.commits().at(-1)?.parents).toEqual(method === 'merge' ? [head, base] : [base]);
    expect([written(pr), given(repo)]).toEqual(['push, ready', []]);
  });

  it.concurrent('is asked about when actions.autoRebase is off', async () => {
    const repo = world.createRepo({ requiredChecks: ['test'], strict: true });
    const pr = repo.openPullRequest(GREEN);
    repo.pushToBase({ files: { 'other.js': 'new\n' } });
    const shepherd = await world.watch(pr, { actions: { autoRebase: false } });
    await shepherd.asks('needs-update');
    expect(written(pr)).toBe('comment');
    await stop(shepherd);
  });

  it.concurrent('brings its conflict to the agent, whose markers are never pushed', async () => {
    let found: string | null = null;
    const repo = world.createRepo({
      agent(run) {
        found = run.read('price.js');
        return run.number === 1 ? run.all('fixed') : writes({ 'price.js': 'both\n' })(run);
      },
    });
    const pr = repo.openPullRequest(GREEN);
    const base = repo.pushToBase({ files: { 'price.js': 'theirs\n' } });
    await (await world.watch(pr)).ends('ready');
    expect(found).toMatch(/<{7}.*fine.*theirs.*>{7}/s);
    expect([pr.file('price.js'), pr.commits()[0].parents]).toEqual(['both\n', [base]]);
    expect([written(pr), given(repo)]).toEqual(['push, describe, ready', ['conflict', 'conflict']]);
  });
});

describe('while the agent works', () => {
  it.concurrent("a person's push ends it, and their commit is built on", async () => {
    const repo = world.createRepo({ agent: busyAtFirst(writes(FIX)) });
    const pr = repo.openPullRequest({ ...RED, branch: '--force/é$(x);"#' });
    const shepherd = await world.watch(pr, { iterate: { fixAttemptsPerThread: 1 } });
    const run = await firstRun(repo);
    const theirs = pr.push({ files: { 'theirs.js': 'mine\n' } });
    const { spent } = await shepherd.ends('ready');

    expect([run.hasEnded, pr.file('half-done.js')]).toEqual([true, undefined]);
    expect(pr.commits().at(-1)?.parents).toEqual([theirs]);
    expect(pr.writes('push')).toMatchObject([{ details: { forced: false } }]);
    expect([written(pr), spent.agentRuns]).toEqual(['push, describe, ready', 2]);
  });

  it.concurrent("a person's push survives even when it comes just before ours", async () => {
    const repo = world.createRepo({ agent: writes(FIX) });
    const pr = repo.openPullRequest(RED);
    pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
    let theirs = '';
    repo.faults.before(() => void (theirs = pr.push({ files: { 'theirs.js': 'mine\n' } })), { operation: 'push' });
    await (await world.watch(pr, { iterate: { fixAttemptsPerThread: 1 } })).ends('ready');
    expect(pr.commits().at(-1)?.parents).toEqual([theirs]);
    expect(written(pr)).toBe('push, describe, reply, resolve, ready');
  });

  it.concurrent.each(['close', 'stop', 'stop comment'])('a %s ends it, and its work is discarded', async (event) => {
    const repo = world.createRepo({ agent: busyAtFirst() });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    const run = await firstRun(repo);
    if (event === 'close') pr.close();
    if (event === 'stop') await shepherd.decide('stop');
    if (event === 'stop comment') pr.comment('/shepherd stop');
    await shepherd.ends(event.startsWith('stop') ? 'stopped' : 'closed');
    await until('the agent has ended', () => run.hasEnded);
    expect(repo.writes()).toEqual([]);
  });

  it.concurrent('a branch that is deleted just before our push is not created again', async () => {
    const repo = world.createRepo({ agent: writes(FIX) });
    const pr = repo.openPullRequest(RED);
    repo.faults.before(() => repo.deleteBranch(pr.branch), { operation: 'push' });
    await (await world.watch(pr)).ends('closed');
    expect([repo.branches(), repo.writes()]).toEqual([['main'], []]);
  });
});

it.concurrent('keeps a commit that CI pushes on top of ours, and links our own', async () => {
  const repo = world.createRepo({ agent: writes(FIX) });
  const pr = repo.openPullRequest(RED);
  const thread = pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
  const unsubscribe = repo.onWrite(() => {
    unsubscribe();
    pr.push({ files: { 'formatted.js': 'tidy\n' }, by: 'autofix-ci[bot]' });
  });
  await (await world.watch(pr)).ends('ready');
  const [, ours, theirs] = pr.commits();
  expect(theirs).toMatchObject({ sha: pr.headSha, parents: [ours.sha] });
  expect(thread.comments()[1].body).toContain(`/commits/${ours.sha}`);
  expect(written(pr)).toBe('push, describe, reply, resolve, ready');
});

describe('a fork', () => {
  it.concurrent('gets an agent only at the commit that was approved, and is the only place pushed to', async () => {
    const repo = world.createRepo({ agent: (run) => writes(run.number === 1 ? { 'try.js': '1\n' } : FIX)(run) });
    const pr = repo.openPullRequest({ ...RED, fork: true });
    const shepherd = await world.watch(pr);
    await shepherd.asks('fork-approval');
    pr.comment('/shepherd approve', { by: 'contributor' });
    pr.comment('/shepherd approve', { by: 'maintainer' });
    const unread = pr.push({ files: { 'unread.js': 'new\n' } });
    await shepherd.reaches('it asks again', ({ escalation }) => escalation?.message.includes(unread.slice(0, 7)));
    expect(given(repo)).toEqual([]);

    await shepherd.decide('approve');
    await shepherd.ends('ready');
    expect(given(repo)).toEqual(['check', 'check']);
    expect([pr.file('price.js'), repo.branches()]).toEqual(['fixed\n', ['main']]);
  });

  it.concurrent('that allows no pushes costs no agent run', async () => {
    const repo = world.createRepo();
    const pr = repo.openPullRequest({ ...RED, fork: true, maintainerCanModify: false });
    const shepherd = await world.watch(pr);
    await shepherd.asks('branch-not-writable');
    expect([written(pr), given(repo)]).toEqual(['comment', []]);
    await stop(shepherd);
  });
});
