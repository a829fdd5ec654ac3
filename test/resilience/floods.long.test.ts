import { expect, it } from '@jest/globals';
import { runsOf, sizesOf } from '../../bench/rig/histories.ts';
import { createDispatch } from '../../webhooks/dispatch.ts';
import { wakeSignal } from '../../workflows/contract.ts';
import { writes } from '../support/agent.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld();

/** After a flood it must still see a new remark, and answer it once. Gives the sizes of its histories. */
async function afterFlood(flood: (pr, handle) => Promise<unknown>) {
  const pr = world.createRepo({ agent: writes({ 'price.js': 'fixed\n' }) }).openPullRequest({ draft: true });
  const shepherd = await world.watch(pr, {}, 'author');
  await shepherd.reaches('it is parked', ({ parked }) => parked);
  await flood(pr, shepherd.handle);
  const thread = pr.reviewComment({ path: 'price.js', body: 'Please mend this.' });
  await until('the thread is resolved', () => thread.isResolved);
  const { spent } = await shepherd.reaches('it is parked again', ({ parked }) => parked);
  expect(thread.comments()).toHaveLength(2);
  expect(spent).toMatchObject({ turns: 2, agentRuns: 1 });
  return sizesOf(await runsOf(world.client, shepherd.handle.workflowId));
}

it.concurrent('keeps 20,000 events out of the history', async () => {
  const { runs, mostEvents } = await afterFlood(async (pr) => {
    const { host, number, ...repo } = world.refOf(pr);
    const dispatch = createDispatch(host);
    const hint = { repo, burstKind: 'people', subject: { kind: 'pull-request', number } } as const;
    for (let sent = 0; sent < 20_000; sent++) await dispatch(world.client, [hint], Date.now());
  });
  expect(runs).toBe(1);
  expect(mostEvents).toBeLessThan(500);
});

it.concurrent.each([520, 1100])(
  'continues as new under %i unmerged signals, and keeps its budgets',
  async (signals) => {
    const { runs, mostEvents } = await afterFlood(async (_pr, handle) => {
      for (let sent = 0; sent < signals; sent += 20)
        await Promise.all(Array.from({ length: 20 }, () => handle.signal(wakeSignal)));
    });
    expect(runs).toBeGreaterThan(1);
    expect(mostEvents).toBeLessThan(2000);
  },
);
