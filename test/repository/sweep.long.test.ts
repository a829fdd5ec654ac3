import { describe, expect, it } from '@jest/globals';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';
import { FLAKE, workflowOf } from './support.ts';

const world = useWorld({ isService: true });
const HOUR = 3_600_000;

async function tracked({ pollIntervalMs = 100, files = {} } = {}) {
  const repo = world.createRepo({ ci: undefined, files: { 'price.js': 'old\n', ...files } });
  const pr = repo.openPullRequest({ files: { 'price.js': 'new\n' } });
  const workflow = workflowOf(world, repo);
  const listener = await workflow.listener(pr);
  await workflow.track(pr, { pollIntervalMs });
  await listener.woken(1);
  return { repo, pr, workflow, ...listener };
}

it.concurrent('continues as new past a thousand events, and still wakes what it tracks', async () => {
  const { pr, workflow, woken } = await tracked();
  const { runId } = await workflow.handle.describe();
  for (let sent = 0; sent < 1000; sent += 50)
    await Promise.all(Array.from({ length: 50 }, () => workflow.hear({ kind: 'delivery' })));
  await until('it has a new run', async () => (await workflow.handle.describe()).runId !== runId);
  const { events } = await world.client.workflow.getHandle(workflow.handle.workflowId, runId).fetchHistory();
  expect(events.length).toBeLessThan(2000);
  await workflow.hear({ kind: 'commit', sha: pr.headSha });
  await woken(2);
});

describe('the sweep', () => {
  it.concurrent(
    'wakes on first sight of one with no print, on a change and on closing, and at no other time',
    async () => {
      const { repo, pr, workflow, wakes, woken } = await tracked();
      repo.pushToBase({ files: { 'other.js': 'x\n' } });
      await workflow.sweeps();
      expect(await wakes()).toBe(1);
      pr.comment('Hello.');
      await woken(2);
      pr.close();
      await woken(3);
      await workflow.sweeps();
      expect(await wakes()).toBe(3);
      expect(new Set(workflow.pages().map(({ points }) => points))).toEqual(new Set([1]));
    },
  );

  it.concurrent('finds a conflict, which no event announces', async () => {
    const { repo, wakes, woken } = await tracked();
    repo.pushToBase({ files: { 'price.js': 'other\n' } });
    await woken(2);
    expect(await wakes()).toBe(2);
  });

  it.concurrent('shrinks its page when GitHub gives up, and still sees every pull request', async () => {
    const repo = world.createRepo({ ci: undefined });
    const prs = repo.openPullRequests(8, () => ({}));
    const workflow = workflowOf(world, repo);
    const last = await workflow.listener(prs[7]!);
    await workflow.signal('identify');
    await workflow.says(/8 open/);
    repo.faults.next('partial-data', { operation: 'Sweep' });
    await workflow.hear({ kind: 'delivery' });
    await workflow.says(/4 at a time/);
    await workflow.track(prs[7]!);
    await workflow.signal('serve');
    await last.woken(1);
    expect(await workflow.details()).not.toMatch(/Held up/);
  });

  it.concurrent('says what is wrong during an outage, and goes on by itself', async () => {
    const { repo, pr, workflow, woken } = await tracked();
    const outage = repo.faults.outage('html');
    await workflow.says(/Held up.*502/);
    pr.comment('Anybody there?');
    outage.mend();
    await woken(2);
    expect(await workflow.details()).not.toMatch(/Held up/);
  });

  it.concurrent('untracks a workflow that has gone, and then holds no timer but keeps its flakes', async () => {
    const { pr, workflow, sink } = await tracked();
    await workflow.track(pr, { flakes: [FLAKE, FLAKE] });
    await sink.terminate();
    pr.comment('Hello.');
    await workflow.says(/Idle/);
    const { events } = await workflow.handle.fetchHistory();
    const started = events!.filter((event) => event.timerStartedEventAttributes);
    const ended = events!.filter((event) => event.timerFiredEventAttributes ?? event.timerCanceledEventAttributes);
    expect(started).toHaveLength(ended.length);
    expect(await workflow.handle.query('flakes')).toMatchObject([{ name: 'test', count: 1 }]);
  });

  it.concurrent('slows down while webhooks are heard, and polls again when they miss a change', async () => {
    const { pr, workflow } = await tracked({ files: { '.pr-shepherdrc.yml': 'watch:\n  interval: 1s\n' } });
    await workflow.hear({ kind: 'delivery' });
    await workflow.says(/Hearing webhooks, and sweeping every 1s/);
    const heardAt = Date.now();
    await until('webhooks have been silent for a while', () => workflow.pages().at(-1)!.at > heardAt + 2500);
    expect(await workflow.details()).toMatch(/Hearing webhooks/);
    pr.comment('Nobody announces this.');
    await workflow.says(/Polling every 100ms/);
  });

  it.concurrent('is not failed by malformed signals', async () => {
    const { pr, workflow, woken } = await tracked();
    const junk = [null, 'text', [], { number: -1 }, { kind: 'commit' }, { number: 1, flakes: [null] }, { tracked: 5 }];
    for (const name of ['track', 'event', 'inherit', 'unknown']) {
      await Promise.all([workflow.signal(name), ...junk.map((input) => workflow.signal(name, input))]);
    }
    await workflow.signal('untrack', { number: '1' });
    pr.comment('Still there?');
    await woken(2);
    const { events } = await workflow.handle.fetchHistory();
    expect(events!.filter((event) => event.workflowTaskFailedEventAttributes)).toEqual([]);
  });
});

describe('an event', () => {
  it.concurrent('with only a SHA reaches its pull request, also one that is tracked later', async () => {
    const { pr, workflow, woken, wakes } = await tracked({ pollIntervalMs: HOUR });
    await workflow.hear({ kind: 'commit', sha: pr.headSha });
    await woken(2);
    const next = 'b'.repeat(40);
    await workflow.hear({ kind: 'commit', sha: next });
    await workflow.track(pr, { headSha: next, pollIntervalMs: HOUR });
    await woken(3);
    expect(await wakes()).toBe(3);
  });

  it.concurrent('of a push wakes those on that base, and all when it changes the config', async () => {
    const { repo, pr, workflow, woken } = await tracked({ pollIntervalMs: HOUR });
    const stacked = repo.openPullRequest({ base: pr.branch });
    const above = await workflow.listener(stacked);
    await workflow.track(stacked, { pollIntervalMs: HOUR });
    await workflow.hear({ kind: 'push', branch: pr.base, isDefault: true });
    await woken(2);
    expect(await above.wakes()).toBe(0);

    repo.pushToBase({ files: { '.pr-shepherdrc.yml': 'checks:\n  maxReruns: 1\n' } });
    await workflow.hear({ kind: 'push', branch: pr.base, isDefault: true });
    await above.woken(1);
  });
});
