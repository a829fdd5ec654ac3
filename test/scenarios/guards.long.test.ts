import { describe, expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { runCli } from '../support/cli.ts';
import { useWorld } from '../support/world.ts';
import { busyAtFirst, FIX, given, GREEN, isReady, RED, STAY, stop, written } from './support.ts';

const world = useWorld({ settings: { agent: { maxRuns: 4, maxCostUsd: 5 } } });

const TEST_FILE = "it('adds tax', () => {\n  expect(total()).toBe(110);\n});\n";
const FILES = { 'price.js': 'old\n', 'price.test.js': TEST_FILE };

describe('a guard', () => {
  it.concurrent('holds a skipped test, a protected path and a large change, and retry throws them away', async () => {
    const files = {
      'price.test.js': TEST_FILE.replace('it(', 'it.skip('),
      '.github/workflows/ci.yml': 'on: push\n',
      'table.js': 'row\n'.repeat(1001),
    };
    const repo = world.createRepo({
      files: FILES,
      agent: (run) => writes({ ...FIX, ...(run.number === 1 && files) })(run),
    });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    const { held } = await shepherd.asks('guard-hold');
    expect(held?.findings.map(({ guard }) => guard)).toEqual(['tests-weakened', 'protected-path', 'too-large']);
    expect(written(pr)).toBe('comment');

    await shepherd.decide('retry', 'Change only the price.');
    await shepherd.ends('ready');
    expect(repo.agentRuns()[1].task.guidance).toEqual(['Change only the price.']);
    expect(repo.git('diff', '--name-only', 'main', pr.headSha)).toBe('price.js');
  });

  it.concurrent('holds a change of ours that a person reverted', async () => {
    const pr = world.createRepo({ agent: writes(FIX) }).openPullRequest(RED);
    const shepherd = await world.watch(pr, STAY);
    await isReady(shepherd);
    pr.push({ files: RED.files, message: 'Revert that' });
    expect((await shepherd.asks('guard-hold')).held?.findings).toMatchObject([{ guard: 'reverted-change' }]);
    expect(written(pr)).toBe('push, describe, ready, comment');
    await stop(shepherd);
  });

  it.concurrent('drops a held change when a person pushes, and a late approve pushes nothing', async () => {
    const repo = world.createRepo({ files: FILES, agent: writes({ ...FIX, 'price.test.js': null }) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    await shepherd.asks('guard-hold');
    const theirs = pr.push({ files: { 'price.js': 'by hand\n' } });
    pr.comment('/shepherd approve');
    await shepherd.ends('ready');
    expect([pr.headSha, written(pr)]).toEqual([theirs, 'comment, edit, ready']);
  });

  it.concurrent('drops a held change and its replies on skip, and leaves the thread to a person', async () => {
    const repo = world.createRepo({ files: FILES, agent: writes({ 'price.test.js': null }) });
    const pr = repo.openPullRequest(GREEN);
    pr.reviewComment({ path: 'price.js', line: 1, body: 'Is that test needed?' });
    const shepherd = await world.watch(pr);
    await shepherd.asks('guard-hold');
    await shepherd.decide('skip');
    expect((await shepherd.ends('ready')).reason).toContain('1 review item left to a person');
    expect([written(pr), given(repo)]).toEqual(['comment, edit, ready', ['thread']]);
  });

  it.concurrent('never pushes a secret, offers no approval for it, and does not repeat it', async () => {
    const secret = world.github.token();
    const repo = world.createRepo({ agent: writes({ 'price.js': `fixed ${secret}\n` }) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr, { iterate: { fixAttemptsPerThread: 1 } });
    const state = await shepherd.asks('fix-thrash');
    expect(state).toMatchObject({ held: null, escalation: { offers: ['retry', 'skip', 'stop'] } });

    expect(pr.comments()[0].body).toContain('has a secret');
    expect(JSON.stringify([state, pr.comments()[0].body, repo.agentRuns()[0].env])).not.toContain(secret);
    expect(written(pr)).toBe('comment');
    await stop(shepherd);
  });
});

describe('a budget', () => {
  it.concurrent('ends an agent that never fixes anything, across its own pushes, with one question', async () => {
    const repo = world.createRepo({ agent: (run) => writes({ 'price.js': `broken ${run.number}\n` })(run) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    await shepherd.asks('fix-thrash');
    await shepherd.looksAgain();
    expect(written(pr)).toBe('push, describe, push, describe, push, describe, comment');
    for (const { sha } of pr.commits().slice(1)) expect(pr.comments()[0].body).toContain(`/commits/${sha}`);
    expect((await stop(shepherd)).spent).toEqual({ turns: 3, agentRuns: 3, costUsd: 0.75 });
  });

  it.concurrent('of runs counts those that crash', async () => {
    const repo = world.createRepo({ agent: () => ({ exitCode: 1 }) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr, { iterate: { fixAttemptsPerThread: 10 } });
    expect((await shepherd.asks('agent-budget')).escalation?.message).toContain('4 of 4 runs');
    expect([written(pr), given(repo).length]).toEqual(['comment', 4]);
    await stop(shepherd);
  });

  it.concurrent('of money cannot be raised by whoever hands over, and retry renews it', async () => {
    const repo = world.createRepo({ agent: (run) => (run.number > 1 ? writes(FIX)(run) : { items: [], costUsd: 6 }) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr, { agent: { maxCostUsd: 100 } });
    expect((await shepherd.asks('agent-budget')).escalation?.message).toContain('$6.00 of $5.00');

    await shepherd.decide('retry');
    expect(await shepherd.ends('ready')).toMatchObject({ spent: { costUsd: 6.25 }, budgetUsed: { costUsd: 0.25 } });
    expect(written(pr)).toBe('comment, edit, push, describe, ready');
  });

  it.concurrent('of actions still lets finished work out', async () => {
    const pr = world.createRepo({ agent: writes(FIX) }).openPullRequest(RED);
    const shepherd = await world.watch(pr, { watch: { maxTurns: 1 } });
    await shepherd.asks('turn-budget');
    expect(written(pr)).toBe('push, describe, comment');
    await stop(shepherd);
  });

  it.concurrent('of time ends a run, and discards its work', async () => {
    const repo = world.createRepo({ agent: busyAtFirst() });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr, { agent: { timeoutMs: 1000 }, iterate: { fixAttemptsPerThread: 1 } });
    expect((await shepherd.asks('fix-thrash')).escalation?.tried[0].text).toContain('agent.timeout');
    expect(repo.agentRuns().filter(({ hasEnded }) => !hasEnded)).toEqual([]);
    expect(written(pr)).toBe('comment');
    await stop(shepherd);
  });

  it.concurrent('is not touched by a usage limit, whose reset is waited for', async () => {
    const resetsAt = new Date(Date.now() + 3_600_000).toISOString().replace(/\.\d+/, '.000');
    const repo = world.createRepo({ agent: () => ({ exitCode: 75, stderr: `The limit resets at ${resetsAt}` }) });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr, { iterate: { fixAttemptsPerThread: 1 } });
    await shepherd.waitsFor(new RegExp(`usage limit resets at ${resetsAt}`));
    expect((await shepherd.looksAgain()).spent).toEqual({ turns: 0, agentRuns: 0, costUsd: 0 });
    expect([written(pr), given(repo)]).toEqual(['', ['check']]);
    await stop(shepherd);
  });

  it.concurrent('is not touched by a missing login, whose question goes when the work does', async () => {
    const repo = world.createRepo({ agent: () => ({ exitCode: 77 }) });
    const pr = repo.openPullRequest(GREEN);
    const thread = pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
    const shepherd = await world.watch(pr);
    expect((await shepherd.asks('agent-blocked')).spent).toEqual({ turns: 0, agentRuns: 0, costUsd: 0 });

    thread.resolve();
    expect((await shepherd.looksAgain()).escalation).toBeNull();
    await shepherd.ends('ready');
    expect([written(pr), given(repo)]).toEqual(['comment, edit, ready', ['thread']]);
  });
});

// Alone, because it replaces the worker.
it('shows a held diff, and approve pushes exactly that from another worker', async () => {
  const repo = world.createRepo({ files: FILES, agent: writes({ ...FIX, 'price.test.js': null }) });
  const pr = repo.openPullRequest(RED);
  pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
  const shepherd = await world.watch(pr);
  const { held, transcripts } = await shepherd.asks('guard-hold');
  const { stdout } = await runCli(['show', pr.ref], { env: world.env });
  for (const text of ["-it('adds tax'", '1 of 4 agent runs, $0.25 of $5.00', transcripts[0]])
    expect(stdout).toContain(text);
  expect(written(pr)).toBe('comment');

  await world.replaceWorker();
  await shepherd.decide('approve');
  await shepherd.ends('ready');
  expect([pr.headSha, given(repo)]).toEqual([held?.sha, ['check thread']]);
  expect(written(pr)).toBe('comment, edit, push, describe, reply, resolve, ready');
});
