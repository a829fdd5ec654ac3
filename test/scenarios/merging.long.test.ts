import { describe, expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';
import { FIX, given, GREEN, stop, written } from './support.ts';

const world = useWorld();

const MERGE = { actions: { autoMerge: 'squash' } } as const;
const OPEN = { ...GREEN, draft: false };

describe('auto-merge', () => {
  // These two come first, since they wait ten seconds for a merge to show.
  it.concurrent('sends a merge that got no answer again only after a read shows that it failed', async () => {
    const repo = world.createRepo();
    const pr = repo.openPullRequest(OPEN);
    repo.faults.next('502', { operation: 'mergePullRequest' });
    await (await world.watch(pr, MERGE)).ends('merged');
    const requests = repo
      .requests()
      .map(({ fields, operation }) => (fields?.includes('mergePullRequest') ? 'merge' : operation));
    expect(requests.filter((name) => name !== 'Sweep').join(' ')).toMatch(/ merge (?:Snapshot )+merge(?: Snapshot)+$/);
    expect(written(pr)).toBe('merge');
  });

  it.concurrent('uses the merge queue, and asks when it is thrown out', async () => {
    const repo = world.createRepo({ mergeQueue: true });
    const pr = repo.openPullRequest(OPEN);
    const shepherd = await world.watch(pr, MERGE);
    await shepherd.waitsFor(/in the merge queue/);
    pr.dequeue();
    await shepherd.asks('merge-failed');
    expect(written(pr)).toBe('enqueue, comment');

    await shepherd.decide('retry');
    await until('it is queued again', () => pr.isQueued);
    repo.runMergeQueue();
    await shepherd.ends('merged');
    expect(written(pr)).toBe('enqueue, comment, edit, enqueue');
  });

  it.concurrent('does not give up on a merge that only met rate limits', async () => {
    const repo = world.createRepo();
    const pr = repo.openPullRequest(OPEN);
    repo.faults.next('secondary-limit', { operation: 'mergePullRequest', times: 3, retryAfterSeconds: 1 });
    await (await world.watch(pr, MERGE)).ends('merged');
    expect(written(pr)).toBe('merge');
  });

  it.concurrent('does not repeat a merge whose answer was lost', async () => {
    const repo = world.createRepo();
    const pr = repo.openPullRequest(OPEN);
    repo.faults.next('502', { operation: 'mergePullRequest', afterEffect: true });
    await (await world.watch(pr, MERGE)).ends('merged');
    expect(repo.requests({ operation: 'mergePullRequest' })).toHaveLength(1);
  });

  it.concurrent('waits for the required approvals, and judges our own push afresh', async () => {
    const repo = world.createRepo({ requiredApprovals: 1, agent: writes(FIX) });
    const pr = repo.openPullRequest(OPEN);
    const shepherd = await world.watch(pr, { ...MERGE, watch: { readyDelayMs: 1500 } });
    await shepherd.waitsFor(/lacks the required approvals/);
    expect(written(pr)).toBe('');

    pr.review({ state: 'APPROVED', comments: [{ path: 'price.js', line: 1, body: 'This drops the tax.' }] });
    await shepherd.ends('merged');
    const [[push], [merge]] = [pr.writes('push'), pr.writes('mergePullRequest')];
    expect(merge).toMatchObject({ green: true, details: { expectedHeadOid: pr.headSha, mergeMethod: 'SQUASH' } });
    expect(merge.at - push.at).toBeGreaterThan(1500);
    expect(written(pr)).toBe('push, describe, reply, resolve, merge');
  });

  it.concurrent('does not merge a push that slips in before it', async () => {
    const repo = world.createRepo({ ci: ({ files }) => ({ test: files['late.js'] ? 'running' : 'success' }) });
    const pr = repo.openPullRequest(OPEN);
    repo.faults.before(() => void pr.push({ files: { 'late.js': 'new\n' } }), { operation: 'mergePullRequest' });
    const shepherd = await world.watch(pr, MERGE);
    await shepherd.waitsFor(/Waiting for test/);
    expect([pr.state, written(pr)]).toEqual(['OPEN', '']);
    await stop(shepherd);
  });

  it.concurrent("merges a fork only once a person has approved its author's last push", async () => {
    const pr = world.createRepo().openPullRequest({ ...OPEN, fork: true });
    pr.review({ state: 'APPROVED' });
    pr.push({ files: { 'unread.js': 'new\n' } });
    pr.review({ state: 'APPROVED', by: 'coderabbitai[bot]' });
    const shepherd = await world.watch(pr, MERGE);
    await shepherd.reaches('it holds back or merges', ({ reason }) => /from a fork|was merged/.test(reason));
    expect(written(pr)).toBe('');

    pr.review({ state: 'APPROVED' });
    await shepherd.ends('merged');
  });
});

describe('a stack', () => {
  function stacked(agent = writes({ 'price.js': 'both\n' })) {
    const repo = world.createRepo({ agent });
    const parent = repo.openPullRequest({ branch: 'parent', files: { 'price.js': 'first\n' } });
    parent.push({ files: { 'price.js': 'second\n' } });
    const child = repo.openPullRequest({ base: 'parent', files: { 'price.js': 'child\n' }, message: 'The child' });
    return { repo, parent, child };
  }

  it.concurrent("waits for its parent, then moves only the child's commits and merges", async () => {
    const { repo, parent, child } = stacked();
    const shepherd = await world.watch(child, MERGE);
    await shepherd.waitsFor(/stacked on #1, which is still open/);
    expect(written(child)).toBe('');

    const squashed = parent.merge({ deleteBranch: true });
    await shepherd.ends('merged');
    expect(child.commits()).toMatchObject([{ message: expect.stringMatching(/^The child/), parents: [squashed] }]);
    expect([repo.file('price.js'), written(child), given(repo)]).toEqual(['child\n', 'push, merge', []]);
  });

  it.concurrent("gives the agent only the child's own conflict", async () => {
    const { repo, parent, child } = stacked();
    parent.push({ files: { 'price.js': 'third\n' } });
    const squashed = parent.merge({ deleteBranch: true });
    await (await world.watch(child)).ends('ready');
    expect(child.commits().map(({ message }) => message.split('\n')[0])).toEqual(['The child', 'Mend it']);
    expect(child.commits()[0].parents).toEqual([squashed]);
    expect([written(child), given(repo)]).toEqual(['push, describe', ['conflict']]);
  });

  it.concurrent("is not merged into a parent's branch that was left behind", async () => {
    const { parent, child } = stacked();
    parent.merge({ deleteBranch: false });
    await (await world.watch(child, MERGE)).ends('merged');
    expect([child.base, child.commits().length, written(child)]).toEqual(['main', 1, 'describe, push, merge']);
  });
});
