import { describe, expect, it } from '@jest/globals';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';
import { workflowOf } from './support.ts';

const world = useWorld({ isService: true });

async function polled(pollIntervalMs: number, others = 0) {
  const repo = world.createRepo({ ci: undefined });
  const [pr, ...rest] = repo.openPullRequests(1 + others, () => ({}));
  const workflow = workflowOf(world, repo);
  const listener = await workflow.listener(pr);
  await workflow.track(pr, { pollIntervalMs });
  await listener.woken(1);
  const events = async () => (await workflow.handle.fetchHistory()).events;
  const signals = async () =>
    (await events()).filter((event) => event.workflowExecutionSignaledEventAttributes?.signalName === 'sweep').length;
  return { repo, pr, rest, workflow, events, signals, ...listener };
}

describe('a lookout', () => {
  it.concurrent('polls a quiet repository with few timers, and reports a change', async () => {
    const { pr, workflow, events, signals, wakes, woken } = await polled(100);
    await workflow.sweeps(30);
    const timers = (await events()).filter((event) => event.timerStartedEventAttributes).length;
    expect(timers).toBeLessThan(workflow.pages().length / 3);
    expect([await wakes(), await signals()]).toEqual([1, 0]);
    pr.comment('Hello.');
    await woken(2);
  });

  it.concurrent("reports a change that came between a workflow's read and its being tracked", async () => {
    const { rest, workflow } = await polled(100, 1);
    const other = await workflow.listener(rest[0]);
    await workflow.track(rest[0], { print: 'before.before.before.before' });
    await other.woken(1);
    await workflow.sweeps();
    expect(await other.wakes()).toBe(1);
  });

  it.concurrent('is replaced when another pull request is tracked', async () => {
    const { rest, workflow, events } = await polled(500, 1);
    const other = await workflow.listener(rest[0]);
    await workflow.track(rest[0], { pollIntervalMs: 500 });
    await other.woken(1);
    rest[0].comment('Hello.');
    await other.woken(2);
    const fired = (await events()).flatMap((event) => event.timerFiredEventAttributes?.timerId ?? []);
    const waitedOut = (await events()).filter(
      ({ timerStartedEventAttributes: timer }) =>
        fired.includes(timer?.timerId) && Number(timer.startToFireTimeout.seconds) > 1,
    );
    expect(waitedOut).toEqual([]);
  });

  it.concurrent('does not wake a new workflow for what it has read, nor have that read again', async () => {
    const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
    const pr = repo.openPullRequest({ files: { 'price.js': 'new\n' } });
    pr.setStatus('ci/outside', 'pending');
    pr.reviewComment({ path: 'price.js', line: 1, body: 'Done.' }).resolve();
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/test/);
    const workflow = workflowOf(world, repo);
    const wakes = async () =>
      (await shepherd.handle.fetchHistory()).events.filter((event) => event.workflowExecutionSignaledEventAttributes);
    await workflow.sweeps(3);
    expect(await wakes()).toEqual([]);
    // Tracked with no print, it is woken with what the sweep sees.
    await workflow.signal('untrack', { number: pr.number });
    await workflow.track(pr);
    await until('the sweep has woken it', async () => (await wakes()).length > 0);
    await workflow.sweeps();
    expect(repo.requests({ operation: 'Snapshot' })).toHaveLength(1);
    pr.setCheck('test', 'success');
    await shepherd.waitsFor(/^Waiting for ci\/outside\.$/);
  });
});

it('hands the polling on when its worker stops, and when another starts', async () => {
  const { workflow, signals } = await polled(100_000);
  await until('the lookout is relied on', async () =>
    (await workflow.handle.fetchHistory()).events.some((event) => event.timerStartedEventAttributes),
  );
  await world.replaceWorker(async () => expect(await signals()).toBe(1));
  await until('the new worker has asked for a sweep', async () => (await signals()) === 2);
});

it('sends one heartbeat for a short run of an agent, and still ends it at a stop', async () => {
  const repo = world.createRepo({ agent: () => new Promise(() => {}) });
  const shepherd = await world.watch(repo.openPullRequest({ files: { 'price.js': 'broken\n' } }));
  await until('the agent works', () => repo.agentRuns().length === 1);
  const beat = async () =>
    String((await shepherd.handle.describe()).raw.pendingActivities[0].lastHeartbeatTime?.seconds);
  await workflowOf(world, repo).sweeps(5);
  const first = await beat();
  await workflowOf(world, repo).sweeps(8);
  expect(await beat()).toBe(first);
  await shepherd.decide('stop');
  await shepherd.ends('stopped');
});
