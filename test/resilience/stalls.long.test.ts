import { describe, expect, it } from '@jest/globals';
import { HOUR } from '../../core/basics/duration.ts';
import type { SimulatedPullRequest } from '../../simulator/index.ts';
import { configureSignal, wakeSignal } from '../../workflows/contract.ts';
import { workflowOf } from '../repository/support.ts';
import { FIX, GREEN, RED, stop, written } from '../scenarios/support.ts';
import { writes } from '../support/agent.ts';
import { startChat } from '../support/chat.ts';
import { runCli } from '../support/cli.ts';
import { until } from '../support/wait.ts';
import { LOST_RUNNER, useWorld } from '../support/world.ts';
import { webUiDetails } from './support.ts';

const chat = await startChat();
const settings = {
  notify: { url: chat.url },
  iterate: { cooldownMs: 100, stallTimeoutMs: 2500 },
  watch: { readyDelayMs: 200 },
};
const world = useWorld({ settings, isService: true });

const questionsAbout = (pr: SimulatedPullRequest) =>
  chat.posts.filter((text) => text.startsWith('Needs a decision') && new RegExp(`${pr.ref}\\b`).test(text));

describe('a step that fails for ever', () => {
  it.concurrent.each([
    ['push', '500', { operation: /receive-pack/ }, /git push failed.*GitHub is up/],
    ['fetch', '500', { operation: /upload-pack/ }, /git fetch failed.*GitHub is up/],
  ] as const)('asks about a %s, and takes the question back when it works', async (step, fault, filter, cause) => {
    const repo = world.createRepo({ agent: writes(FIX) });
    const pr = repo.openPullRequest(RED);
    const outage = repo.faults.outage(fault, filter);
    const shepherd = await world.watch(pr);
    const { escalation } = await shepherd.asks('stall-timeout');
    expect(escalation?.message).toMatch(cause);
    expect(written(pr)).toBe('comment');

    outage.mend();
    await shepherd.ends('ready');
    expect(written(pr)).toBe(
      step === 'push' ? 'comment, push, edit, describe, ready' : 'comment, edit, push, describe, ready',
    );
    expect(pr.comments()).toMatchObject([{ body: expect.stringContaining('no open question') }]);
    expect(repo.agentRuns()).toHaveLength(1);
  });

  it.concurrent('asks about a rerun that answers 404, in every place', async () => {
    const repo = world.createRepo({ ci: () => ({ test: LOST_RUNNER }) });
    const pr = repo.openPullRequest(GREEN);
    repo.faults.outage('not-found', { kind: 'rest', isWrite: true });
    const shepherd = await world.watch(pr);
    await shepherd.asks('stall-timeout');

    const [show, report] = await Promise.all(
      [['show', pr.ref], ['report']].map((args) => runCli(args, { env: world.env })),
    );
    const places = [
      pr.comments()[0].body,
      questionsAbout(pr).join(),
      show.stdout,
      report.stdout,
      await webUiDetails(shepherd.handle),
    ];
    for (const text of places) expect(text).toMatch(/Nothing has moved.*token may see it/);
    expect([written(pr), questionsAbout(pr).length]).toEqual(['comment', 1]);
    await stop(shepherd);
    expect(pr.comments()[0].body).toContain('no open question');
  });

  it.concurrent('asks on a pull request that it has never been able to read', async () => {
    const repo = world.createRepo();
    const pr = repo.openPullRequest(GREEN);
    pr.comment('Thanks!', { by: 'reviewer' });
    const outage = repo.faults.outage('forbidden', { operation: /permission/ });
    const shepherd = await world.watch(pr);
    const { view } = await shepherd.asks('stall-timeout');
    expect([view, written(pr), questionsAbout(pr).length]).toEqual([null, 'comment', 1]);
    expect(pr.comments()[1].body).toMatch(/cannot be read.*Grant the permission/);

    outage.mend();
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, ready');
  });

  it.concurrent('notifies of a question that cannot be posted, and still takes its answer', async () => {
    const repo = world.createRepo({ agent: (run) => run.all('needs_human', 'Which tax rate?') });
    const pr = repo.openPullRequest(RED);
    repo.faults.outage('500', { operation: 'addComment' });
    const shepherd = await world.watch(pr);
    const { escalation } = await shepherd.asks('stall-timeout');
    expect(escalation?.triggers).toEqual(['needs-human', 'stall-timeout']);
    expect(questionsAbout(pr)[0]).toContain('Which tax rate?');

    pr.push({ files: FIX });
    await shepherd.ends('ready');
    expect(written(pr)).toBe('ready');
  });

  it.concurrent('asks about a fork that git cannot find', async () => {
    const repo = world.createRepo({ agent: writes(FIX) });
    const pr = repo.openPullRequest({ ...RED, fork: true, author: 'forker' });
    const shepherd = await world.watch(pr);
    await shepherd.asks('fork-approval');
    world.github.faults.outage({ status: 404, body: 'Not Found' }, { kind: 'git', repo: `forker/${repo.name}` });
    await shepherd.decide('approve');
    expect((await shepherd.asks('stall-timeout')).reason).toMatch(/whether the branch and its repository still exist/);
    expect(repo.agentRuns()).toEqual([]);
    await stop(shepherd);
  });

  it.concurrent('asks about a usage limit that lasts', async () => {
    let isLimited = true;
    const repo = world.createRepo({
      agent: (run) =>
        isLimited ? { exitCode: 75, stderr: `Usage limit reached. Try again in 1 seconds.` } : writes(FIX)(run),
    });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr, { agent: { debounceMs: 200 } });
    expect((await shepherd.asks('stall-timeout')).reason).toMatch(/usage limit/);
    isLimited = false;
    await shepherd.decide('retry');
    await shepherd.ends('ready');
    expect(pr.writes('addComment')).toHaveLength(1);
  });

  it.concurrent('notifies of a repository whose labels cannot be read', async () => {
    const repo = world.createRepo();
    repo.openPullRequest(GREEN).label('shepherd');
    repo.faults.outage('forbidden', { operation: 'Candidates' });
    await workflowOf(world, repo).hear({ kind: 'candidate', number: 1 });
    const post = await until('people are told', () =>
      chat.posts.find((text) => text.startsWith(`Held up: ${repo.fullName} `)),
    );
    expect(post).toMatch(/labels and changes may go unnoticed.*Grant the permission/s);
    expect(repo.writes()).toEqual([]);
  });
});

describe('a wide outage', () => {
  const alone = useWorld({ settings });

  it('is one notification and a question on each, and so is the next', async () => {
    const repos = [1, 2, 3].map(() => alone.createRepo({ ci: undefined }));
    const prs = repos.map((repo) => repo.openPullRequest(GREEN));
    for (const pr of prs) pr.setCheck('test', 'success');
    const shepherds = await Promise.all(prs.map((pr) => alone.watch(pr, { watch: { readyDelayMs: HOUR } })));
    await Promise.all(shepherds.map((one) => one.waitsFor(/Staying/)));

    for (const round of [1, 2]) {
      alone.github.revoke();
      await Promise.all(shepherds.map((one) => one.asks('stall-timeout')));
      expect(chat.posts.filter((text) => /GitHub accepts/.test(text))).toHaveLength(round);
      alone.github.restore();
      await Promise.all(shepherds.map((one) => one.reaches('it is over', (now) => !now.escalation && !now.problem)));
      await Promise.all(repos.map((repo) => workflowOf(alone, repo).sweeps()));
    }
    // A question that was on its way as the token came back gets through, and is then taken back.
    for (const pr of prs) {
      expect(written(pr)).toMatch(/^ready(, comment, edit(, edit, edit)?)?$/);
      await until('no question stands', () => pr.comments().every(({ body }) => body.includes('no open question')));
    }
  });
});

describe('a workflow that is ending', () => {
  it.concurrent.each([
    ['a hand-over', configureSignal.name, { settings: {}, flags: {}, callerFixes: false }],
    ['an event', wakeSignal.name, {}],
  ])('reads again for %s that its last read did not cover', async (_what, signal, input) => {
    const repo = world.createRepo({ ci: undefined });
    const pr = repo.openPullRequest({ ...GREEN, draft: false });
    pr.setCheck('test', 'success');
    const shepherd = await world.watch(pr, { watch: { readyDelayMs: HOUR, pollIntervalMs: HOUR } });
    await shepherd.waitsFor(/Staying/);
    // It is sent during the read that finds the delay over, and only a further read can see the new check.
    const duringLastRead = async () => {
      await shepherd.handle.signal(signal, input);
      repo.faults.before(() => pr.setCheck('late', 'running'), { operation: 'Snapshot' });
    };
    repo.faults.before(duringLastRead, { operation: 'Snapshot' });
    await shepherd.handle.signal(configureSignal, {
      settings: { watch: { readyDelayMs: 1 } },
      flags: {},
      callerFixes: false,
    });
    const after = await shepherd.reaches(
      'it has ended or read again',
      (now) => now.outcome ?? /late\./.test(now.reason),
    );
    expect([after.outcome, after.reason, written(pr)]).toEqual([null, 'Waiting for late.', '']);
    await stop(shepherd);
  });

  it.concurrent('goes on for a hand-over that follows a stop', async () => {
    const repo = world.createRepo({ agent: (run) => run.all('needs_human', 'Which?') });
    const pr = repo.openPullRequest(RED);
    const shepherd = await world.watch(pr);
    await shepherd.asks('needs-human');
    const handoff = { settings: {}, flags: {}, callerFixes: false };
    repo.faults.before(() => shepherd.handle.signal(configureSignal, handoff), { operation: 'updateIssueComment' });
    await shepherd.decide('stop');
    await shepherd.reaches('it has been taken up again', ({ timeline }) =>
      timeline.some(({ text }) => /as it was ending/.test(text)),
    );
    expect((await shepherd.asks('needs-human')).outcome).toBeNull();
    await stop(shepherd);
  });
});
