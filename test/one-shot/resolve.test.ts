import { expect, it } from '@jest/globals';
import { outsideDiff, RABBIT, rabbitPoint, rabbitReview, TAX } from '../rules/bot-posts.ts';
import { suggest, useScenes } from './support.ts';

const scene = useScenes();

function withOutdatedThread(options = {}) {
  const made = scene(options);
  const outdated = made.thread('Old news.', { line: 4 });
  made.pr.push({ files: { 'a.txt': 'one\ntwo\nthree\n4\n' } });
  return { ...made, outdated };
}

it.concurrent('fetches every kind of feedback, and resolves outdated threads', async () => {
  const { pr, json, thread, outdated, written } = withOutdatedThread();
  const open = thread(suggest('2'));
  const comment = pr.comment('Add a test.');
  const request = pr.review({ state: 'CHANGES_REQUESTED', body: 'Not yet.' });
  const summary = pr.review({ state: 'COMMENTED', body: 'Some thoughts.' });

  const result = await json('resolve', pr.ref, '--fetch');
  expect(result.actionableThreads).toEqual([
    {
      ...{ id: open.id, path: 'a.txt', line: 2, startLine: 2, author: 'reviewer', body: suggest('2') },
      ...{ url: expect.any(String), isMinimized: false, createdAtUnix: expect.any(Number), replies: [] },
      suggestion: { startLine: 2, endLine: 2, lines: ['2'], author: 'reviewer' },
    },
  ]);
  expect(result).toMatchObject({
    ...{ code: 0, prNumber: pr.number, commitSuggestionsEnabled: true, firstLookComments: [] },
    actionableComments: [{ id: comment.id }],
    changesRequestedReviews: [{ id: request.id }],
    reviewSummaries: [{ id: summary.id }],
    firstLookThreads: [{ id: outdated.id, firstLookStatus: 'outdated', autoResolved: true }],
    instructions: expect.arrayContaining([expect.stringContaining('commit-suggestions')]),
  });
  expect([outdated.isResolved, written()]).toEqual([true, ['resolveReviewThread']]);
});

it.concurrent('fetches when given no ids, as the settings say, and exits 1 when a thread stays open', async () => {
  const config = 'resolve.fetchReviewSummaries: false\nactions.commitSuggestions: false';
  const { repo, pr, json, outdated } = withOutdatedThread({ config });
  pr.review({ state: 'COMMENTED', body: 'Some thoughts.' });
  repo.faults.outage('forbidden', { isWrite: true });
  expect(await json('resolve', pr.ref)).toMatchObject({
    ...{ code: 1, reviewSummaries: [], commitSuggestionsEnabled: false },
    autoResolveErrors: [expect.stringContaining(outdated.id)],
  });
});

it.concurrent('resolves, minimizes and dismisses in that order, past an id that fails', async () => {
  const { github, repo, pr, json, thread, written } = scene({ config: 'resolve.concurrency: 2' });
  const [one, two] = [thread('One.'), thread('Two.')];
  const comment = pr.comment('Three.');
  const review = pr.review({ state: 'CHANGES_REQUESTED', body: 'Four.' });
  const result = await json(
    ...['resolve', pr.ref, '--dismiss-review-ids', review.id, '--message=All "done".'],
    ...['--minimize-comment-ids', comment.id, `--resolve-thread-ids=${one.id}, gone,${two.id},${one.id}`],
  );
  expect(result).toEqual({
    ...{ code: 0, resolvedThreads: [one.id, two.id], minimizedComments: [comment.id], dismissedReviews: [review.id] },
    errors: [expect.stringMatching(/^gone: /)],
  });
  expect(written()).toEqual([
    ...['resolveReviewThread', 'resolveReviewThread', 'minimizeComment', 'dismissPullRequestReview'],
  ]);
  expect(repo.writes().slice(2)).toMatchObject([
    { details: { classifier: 'RESOLVED' } },
    { details: { message: 'All "done".' } },
  ]);
  expect(github.requests({ repo: repo.fullName, isWrite: true })).toHaveLength(3);
});

it.concurrent('closes nothing until the pull request shows the required commit', async () => {
  const config = 'resolve.shaPoll: { intervalMs: 1, maxAttempts: 3 }';
  const { repo, pr, run, thread, written } = scene({ repo: { headLagMs: Infinity }, config });
  const { id } = thread('Mend this.');
  const sha = pr.push({ files: { 'b.txt': 'fix\n' } });
  const resolve = (required) => run('resolve', pr.ref, '--resolve-thread-ids', id, '--require-sha', required);

  expect(await resolve(sha)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('after 3 looks') });
  expect([repo.requests().length, written()]).toEqual([3, []]);

  repo.faults.before(() => pr.showHead(), { operation: 'Head', skip: 1 });
  expect(await resolve(sha.slice(0, 12))).toMatchObject({ code: 0, stdout: expect.stringContaining(id) });
  expect(repo.writes()).toMatchObject([{ headSha: sha }]);
});

it.concurrent.each([
  [['--dismiss-review-ids=R'], {}, /needs --message/],
  [['--dismiss-review-ids=R', '--message=$DISMISS_MESSAGE'], {}, /needs --message/],
  [['--require-sha', ''], {}, /git rev-parse HEAD/],
  [[], { GH_TOKEN: 'revoked' }, /GH_TOKEN is wrong/],
])('exits 1 and changes nothing with %j %j', async (flags, env, message) => {
  const { pr, run, thread, written } = scene({ env });
  const { code, stderr } = await run('resolve', pr.ref, '--resolve-thread-ids', thread('Mend this.').id, ...flags);
  expect([code, stderr, written()]).toEqual([1, expect.stringMatching(message), []]);
});

it.concurrent(
  "hands over the findings in a bot's review, closes them by its id, and stops after its rounds",
  async () => {
    const { pr, json, iterate } = scene({ config: 'review.maxBotRounds: 1' });
    const find = (text: string) => pr.review({ body: rabbitReview(outsideDiff(rabbitPoint('12', text))), by: RABBIT });
    const review = find(TAX);
    const quota = pr.comment('You have reached your daily quota limit.', { by: 'gemini-code-assist[bot]' });
    pr.comment('Preview: https://pr-1.example', { by: 'vercel[bot]' });
    pr.comment('@codex review');
    const listed = [
      { id: review.id, body: expect.stringContaining(TAX), findings: [{ path: 'src/cart.js', line: 12 }] },
    ];
    expect(await json('resolve', pr.ref, '--fetch')).toMatchObject({
      actionableComments: listed,
      reviewSummaries: [],
      noiseCommentIds: [quota.id],
    });
    const { fix } = await iterate();
    expect(fix.actionableComments).toMatchObject(listed);
    expect(fix.resolveCommand.argv.slice(4)).toEqual(['--minimize-comment-ids', `${review.id},${quota.id}`]);

    await json('resolve', pr.ref, '--minimize-comment-ids', review.id);
    pr.push({ files: { 'a.txt': 'mended\n' } });
    find('**The discount is lost.**');
    expect(await iterate()).toMatchObject({
      action: 'wait',
      status: 'READY',
      waitingForPerson: [{ about: expect.stringContaining('src/cart.js:12') }],
    });
  },
);
