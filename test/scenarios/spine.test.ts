import { describe, expect, it } from '@jest/globals';
import { HOUR } from '../../core/basics/duration.ts';
import { claim } from '../../core/model/claims.ts';
import { wakeSignal } from '../../workflows/contract.ts';
import { writes } from '../support/agent.ts';
import { until } from '../support/wait.ts';
import { FAILING_TEST, LOST_RUNNER, useWorld } from '../support/world.ts';
import { FIX, given, GREEN, RED, stop, written } from './support.ts';

const world = useWorld();

it('takes a draft with a lost runner, a failing test and a review comment to ready', async () => {
  const repo = world.createRepo({
    ci({ files, attempt }) {
      if (files['price.js'] !== 'broken\n') return { test: 'success' };
      return { test: attempt === 1 ? LOST_RUNNER : FAILING_TEST };
    },
    agent: writes(FIX),
  });
  const pr = repo.openPullRequest(RED);
  const stopListening = repo.onWrite(() => {
    stopListening();
    pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
  });

  const shepherd = await world.watch(pr, { agent: { debounceMs: 1000 } });
  const { spent } = await shepherd.ends('ready');

  expect(written(pr)).toBe('rerun, push, describe, reply, resolve, ready');
  expect(pr.writes('markPullRequestReadyForReview')).toMatchObject([{ green: true, headSha: pr.headSha }]);
  expect(given(repo)).toEqual(['check thread']);
  expect(pr.threads()[0].comments()[1].body).toContain(`/commits/${pr.headSha}`);
  expect(spent).toEqual({ turns: 3, agentRuns: 1, costUsd: 0.25 });
});

describe('no read is spent', () => {
  const NO_SWEEPS = { watch: { pollIntervalMs: HOUR } };

  async function withRunningCi(cooldownMs: number) {
    const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr, { ...NO_SWEEPS, iterate: { cooldownMs } });
    return { pr, shepherd, reads: () => repo.requests({ operation: 'Snapshot' }).length };
  }

  it.concurrent('on an event that the last read confirms', async () => {
    const { pr, shepherd, reads } = await withRunningCi(0);
    await shepherd.waitsFor(/Waiting for test/);
    await shepherd.handle.signal(wakeSignal, { claims: [claim.head(pr.headSha)] });
    await shepherd.waitsFor(/Waiting for test/);
    expect(reads()).toBe(1);

    pr.setStatus('deploy', 'pending');
    await shepherd.handle.signal(wakeSignal, { claims: [claim.head(pr.headSha), claim.ready()] });
    await shepherd.waitsFor(/deploy/);
    await stop(shepherd);
  });

  it.concurrent('on the end of a cooldown while CI runs', async () => {
    const { shepherd, reads } = await withRunningCi(3000);
    await shepherd.waitsFor(/Waiting for test/);
    expect(reads()).toBe(1);
    await stop(shepherd);
  });

  it.concurrent("on the repository's habits until someone else pushes", async () => {
    let runs = 0;
    const repo = world.createRepo({
      ci: () => ({ test: 'running' }),
      agent: (run) => writes({ [`${++runs}.js`]: 'tax\n' })(run),
    });
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr);
    async function readsAfterFix() {
      const thread = pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
      await until('the thread is answered', () => thread.comments().length > 1);
      return repo.requests({ operation: 'Habits' }).length;
    }
    expect([await readsAfterFix(), await readsAfterFix()]).toEqual([1, 1]);
    pr.push({ files: { 'tax.js': 'tax\n' } });
    expect(await readsAfterFix()).toBe(2);
    await stop(shepherd);
  });
});

it.concurrent('acts only on a fresh read after a cooldown', async () => {
  const repo = world.createRepo({ ci: () => ({ test: 'running' }), agent: writes(FIX) });
  const pr = repo.openPullRequest(GREEN);
  pr.comment('Please add the tax.');
  const shepherd = await world.watch(pr, { watch: { pollIntervalMs: HOUR }, iterate: { cooldownMs: 3000 } });
  await until('the agent has started', () => repo.agentRuns().length);
  const { timeline } = await shepherd.state();
  const cooledAt = timeline.find(({ action }) => action === 'cooldown')!.at + 2000;
  const fixedAt = repo.requests({ operation: 'Habits' })[0].at;
  expect(repo.requests({ operation: 'Snapshot' }).filter(({ at }) => at > cooledAt && at < fixedAt)).not.toEqual([]);
  await stop(shepherd);
});
