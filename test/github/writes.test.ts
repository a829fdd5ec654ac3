import { describe, expect, it } from '@jest/globals';
import * as writes from '../../github/pull-request/writes.ts';
import { useSimulator } from './simulated.ts';

const setUp = useSimulator();
const files = { 'price.js': 'one\n' };

describe('mutations', () => {
  it('each do what their name says, with the text unchanged', async () => {
    const { repo, client } = setUp();
    const pr = repo.openPullRequest({ files, body: 'Kept.' });
    const thread = pr.reviewComment({ path: 'price.js', line: 1, body: 'Why?' });
    const review = pr.review({ state: 'CHANGES_REQUESTED', body: 'No.' });
    const own = pr.comment('Old.', { by: 'shepherd' });
    const text = '"} $m0 \\ ü\n';

    const results = await client.mutate([
      writes.reply(thread.id, text),
      writes.resolveThread(thread.id),
      writes.comment(pr.id, text),
      writes.editComment(own.id, 'New.'),
      writes.minimize(own.id, 'OUTDATED'),
      writes.dismissReview(review.id, 'Mended.'),
      writes.editPullRequest(pr.id, { title: 'Better' }),
      writes.convertToDraft(pr.id),
    ]);
    expect(results.filter(({ ok }) => !ok)).toEqual([]);
    expect([thread.comments()[1]!.body, thread.isResolved, review.state]).toEqual([text, true, 'DISMISSED']);
    expect([pr.comments().map(({ body }) => body), own.isMinimized]).toEqual([['New.', text], true]);
    expect([pr.title, pr.body, pr.isDraft]).toEqual(['Better', 'Kept.', true]);
  });

  it('tell a reply that landed in a pending review', async () => {
    const { repo, client } = setUp();
    const pr = repo.openPullRequest({ files });
    const reply = writes.reply(pr.reviewComment({ path: 'price.js', line: 1, body: 'Why?' }).id, 'Because.');
    expect(writes.isPendingReply(await writes.mutateOrThrow(client, reply))).toBe(false);
    pr.review({ state: 'PENDING', by: 'shepherd' });
    expect(writes.isPendingReply(await writes.mutateOrThrow(client, reply))).toBe(true);
  });

  it('name the head that was in fact marked ready', async () => {
    const { repo, client } = setUp();
    const pr = repo.openPullRequest({ draft: true });
    repo.faults.before(() => pr.push({ files }));
    expect(await writes.markReady(client, pr.id)).toEqual({ headSha: pr.headSha });
    expect(pr.isDraft).toBe(false);
  });
});

describe('a merge', () => {
  it.each([
    ['squash', 'merged'],
    ['merge', 'merged'],
    ['rebase', 'merged'],
    ['queue', 'queued'],
  ] as const)('by %s takes only the expected head', async (method, outcome) => {
    const { repo, client } = setUp({ mergeQueue: method === 'queue' });
    const pr = repo.openPullRequest();
    const mergeAt = (expectedHeadSha: string) =>
      writes.merge(client, { pullRequestId: pr.id, method, expectedHeadSha });
    const judged = pr.headSha;
    pr.push({ files });
    await expect(mergeAt(judged)).rejects.toMatchObject({ kind: 'stale' });
    expect(pr.writes()).toEqual([]);
    expect(await mergeAt(pr.headSha)).toBe(outcome);
    expect([pr.state, pr.isQueued]).toEqual(method === 'queue' ? ['OPEN', true] : ['MERGED', false]);
  });

  it('is not sent again when its answer is lost', async () => {
    const { repo, client } = setUp();
    const pr = repo.openPullRequest();
    repo.faults.next('502', { afterEffect: true });
    const request = { pullRequestId: pr.id, method: 'squash', expectedHeadSha: pr.headSha } as const;
    await expect(writes.merge(client, request, { retries: 3 })).rejects.toMatchObject({ mayHaveApplied: true });
    expect(repo.requests()).toHaveLength(1);
  });
});

describe('a commit', () => {
  it('holds the very text, and is refused on a branch that has moved', async () => {
    const { repo, where, client } = setUp();
    const pr = repo.openPullRequest({ files });
    const text = '\ufeffzwölf\r\n';
    const request = { repo: where, branch: pr.branch, expectedHeadSha: pr.headSha, headline: 'Mend', body: 'Why.' };
    const commit = () => writes.createCommit(client, { ...request, files: [{ path: 'price.js', text }] });

    expect((await commit()).sha).toBe(pr.headSha);
    expect([pr.file('price.js'), pr.commits().at(-1)!.message.trim()]).toEqual([text, 'Mend\n\nWhy.']);
    await expect(commit()).rejects.toMatchObject({ kind: 'stale' });
    expect(pr.commits()).toHaveLength(2);
  });
});
