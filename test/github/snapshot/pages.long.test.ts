import { describe, expect, it } from '@jest/globals';
import * as z from 'zod/mini';
import { TooLargeError } from '../../../core/api/github-error.ts';
import { overviewQuery } from '../../../github/snapshot/overview.ts';
import { jobs, times, useSimulator } from '../simulated.ts';

const setUp = useSimulator();

function withThreads(amount: number) {
  const world = setUp({ ci: () => ({ test: 'success' }) });
  const pr = world.repo.openPullRequest({ files: { 'price.js': 'one\n' } });
  const comments = Array.from({ length: amount }, (_, index) => ({ path: 'price.js', line: 1, body: `${index}` }));
  pr.review({ state: 'COMMENTED', comments, by: 'linter[bot]' });
  return { ...world, pr };
}

describe('further pages', () => {
  it('hold the one open thread', async () => {
    const { pr, read, asked } = withThreads(201);
    for (const thread of pr.threads().slice(0, -1)) thread.resolve();
    const { threads } = await read(pr);
    expect(threads).toHaveLength(201);
    expect(threads.filter(({ isResolved }) => !isResolved)).toMatchObject([{ comments: [{ body: '200' }] }]);
    expect(asked()).toEqual(['Snapshot', 'Page', 'Page']);
  });

  it('are read for every list', async () => {
    const { pr, read } = withThreads(1);
    const by = 'linter[bot]';
    times(130, (index) => {
      pr.threads()[0]!.reply(`reply ${index}`, { by });
      pr.comment(`comment ${index}`, { by });
      pr.label(`label ${index}`);
      pr.requestReview(`reviewer${index}`);
      pr.startRun({ [`job ${index}`]: 'success' });
    });
    pr.review({ state: 'CHANGES_REQUESTED', body: 'No.', by });

    const { threads, comments, reviews, labels, requestedReviewers, checks, suites } = await read(pr);
    expect(threads[0]!.comments.map(({ id }) => id)).toEqual(
      pr
        .threads()[0]!
        .comments()
        .map(({ id }) => id),
    );
    expect(comments.map(({ id }) => id)).toEqual(pr.comments().map(({ id }) => id));
    expect(reviews).toMatchObject([{ state: 'CHANGES_REQUESTED' }]);
    expect([labels, requestedReviewers, checks, suites].map(({ length }) => length)).toEqual([130, 130, 131, 131]);
  });

  it('are not read for a closed pull request, nor is anything else', async () => {
    const { pr, read, asked } = withThreads(101);
    pr.comment('Hello.');
    pr.setCheck('test', 'failure');
    pr.close();
    expect((await read(pr)).state).toBe('CLOSED');
    expect(asked()).toEqual(['Snapshot']);
  });

  it('are never mixed across two heads', async () => {
    const { repo, pr, read, asked } = withThreads(101);
    repo.faults.before(() => pr.push({ files: { 'price.js': 'two\n' } }), { operation: 'Page' });
    const { head, threads } = await read(pr);
    expect(head.sha).toBe(pr.headSha);
    expect(threads.filter(({ isOutdated }) => isOutdated)).toHaveLength(101);
    expect(asked()).toEqual(['Snapshot', 'Page', 'Snapshot', 'Page']);
  });

  it('are given up on for now when the head keeps moving', async () => {
    const { repo, pr, read } = withThreads(101);
    let pushes = 0;
    repo.faults.before(() => pr.push({ files: { 'count.txt': `${++pushes}` } }), { operation: 'Page', times: 9 });
    await expect(read(pr)).rejects.toMatchObject({ kind: 'transient', message: expect.stringMatching(/head kept/) });
    expect(pushes).toBe(3);
  });

  it('are read afresh when an entry was removed meanwhile', async () => {
    const { repo, pr, read } = withThreads(0);
    times(102, (index) => pr.comment(`${index}`, { by: 'linter[bot]' }));
    repo.faults.before(() => pr.comments()[99]!.delete(), { operation: 'Page' });
    expect((await read(pr)).comments.map(({ id }) => id)).toEqual(pr.comments().map(({ id }) => id));
  });

  it('shrink when GitHub finds the query too heavy', async () => {
    const { repo, pr, read, asked } = withThreads(30);
    repo.faults.next('502');
    repo.faults.next('partial-data', { field: 'reviewThreads' });
    expect((await read(pr)).threads).toHaveLength(30);
    expect(asked()).toEqual(['Snapshot', 'Snapshot', 'Snapshot', 'Page', 'Page']);
  });

  it('keep their size after a passing failure, which is retried as often as asked', async () => {
    const { repo, where, pr, readSnapshot, asked } = withThreads(30);
    repo.faults.next('503');
    await expect(readSnapshot({ ...where, number: pr.number }, { retries: 0 })).rejects.toMatchObject({
      kind: 'transient',
    });
    repo.faults.next('503');
    await readSnapshot({ ...where, number: pr.number }, { retries: 1 });
    expect(asked()).toEqual(['Snapshot', 'Snapshot', 'Snapshot']);
  });
});

describe('a part never passes for the whole', () => {
  it.each([
    ['partial-data', 'statusCheckRollup', 'too-heavy'],
    ['partial-data', 'reviewThreads', 'too-heavy'],
    ['forbidden', 'reviews', 'forbidden'],
    ['forbidden', 'workflowRun', 'forbidden'],
    ['not-found', 'statusCheckRollup', 'transient'],
  ] as const)('with %s at %s', async (fault, field, kind) => {
    const { repo, pr, read } = withThreads(1);
    repo.faults.outage(fault, { field });
    await expect(read(pr)).rejects.toMatchObject({ kind });
  });

  it.each([
    ['a null thread', (pr) => pr.reviewThreads.nodes.push(null)],
    ['a null check', (pr) => rowsOf(pr).nodes.push(null)],
    ['a check listed twice', (pr) => rowsOf(pr).nodes.push(rowsOf(pr).nodes[0])],
    ['no reviews at all', (pr) => (pr.reviews = null)],
    ['a next page without a cursor', (pr) => (pr.comments.pageInfo = { hasNextPage: true, endCursor: null })],
    ['a last commit that is not the head', (pr) => (pr.headRefOid = 'f'.repeat(40))],
  ] satisfies [string, Spoil][])('with %s and no error', async (_, spoil) => {
    await expect(readSpoilt(spoil).snapshot).rejects.toMatchObject({ kind: 'transient' });
  });
});

describe('limits', () => {
  it('leave room for 2,000 threads, 1,000 checks and the longest comment', async () => {
    const { pr, read } = withThreads(2000);
    pr.startRun(jobs(999));
    pr.comment('x'.repeat(65_000));
    const { threads, checks, comments } = await read(pr);
    expect([threads.length, checks.length, comments[0]!.body.length]).toEqual([2000, 1000, 65_000]);
  });

  it.each([
    ['5,000 review threads', (pr) => (pr.reviewThreads.totalCount = 5001)],
    ['5,000 comments', (pr) => (pr.comments.totalCount = 5001)],
    ['20,000 reviews', (pr) => (pr.reviews.totalCount = 20_001)],
    ['20,000 review comments', (pr) => (pr.reviewThreads.nodes[0].comments.totalCount = 20_001)],
    ['3,000 checks', (pr) => (rowsOf(pr).totalCount = 3001)],
  ] satisfies [string, Spoil][])('refuse more than %s from the first answer', async (limit, spoil) => {
    const { snapshot, asked } = readSpoilt(spoil);
    await expect(snapshot).rejects.toThrow(TooLargeError);
    await expect(snapshot).rejects.toThrow(`more than ${limit}`);
    expect(asked()).not.toContain('Page');
  });
});

// oxlint-disable-next-line no-explicit-any -- an answer's JSON, to be broken at will
type Json = any;
type Spoil = (pullRequest: Json) => unknown;

function rowsOf(pr: Json) {
  return pr.lastCommit.nodes[0].commit.statusCheckRollup.contexts;
}

/** Reads a pull request for which GitHub keeps giving its true answer with one thing changed. */
function readSpoilt(spoil: Spoil) {
  const { repo, pr, where, client, read, asked } = withThreads(1);
  const snapshot = (async () => {
    const { repository, ...rest } = await client.query(
      overviewQuery(100, false),
      { owner: where.owner, name: where.name, number: pr.number },
      z.any(),
      { tolerate: ({ path }) => path?.at(-1) === 'workflowFolder' },
    );
    spoil(repository.pullRequest);
    repo.faults.outage({ status: 200, body: { data: { repository, ...rest } } }, { operation: 'Snapshot' });
    return read(pr);
  })();
  return { snapshot, asked };
}
