import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { FAILED, suggest, useScenes } from './support.ts';

const scene = useScenes();
const text = expect.any(String);
const scriptIn = (output) => /```sh\n([^]*?)\n```/.exec(output)![1]!;

describe('with nothing for the caller to do', () => {
  it.concurrent('waits out the ready delay on one head, printing one line with every field', async () => {
    const { repo, pr, run, iterate, written } = scene();
    const { code, stdout } = await run(
      'iterate',
      pr.ref,
      '--cooldown-seconds',
      '0',
      '--ready-delay=5',
      '--format=json',
    );
    expect([code, stdout.split('\n').length]).toEqual([0, 2]);
    expect(JSON.parse(stdout)).toEqual({
      ...{ action: 'wait', pr: pr.number, repo: repo.fullName, headSha: pr.headSha, status: 'READY', state: 'OPEN' },
      ...{ mergeStateStatus: 'CLEAN', mergeStatus: 'CLEAN', reviewDecision: null, copilotReviewInProgress: false },
      ...{ isDraft: false, shouldCancel: false, remainingSeconds: 300, baseBranch: 'main', log: text },
      summary: { passing: 1, skipped: 0, filtered: 0, inProgress: 0 },
      checks: [{ name: 'test', conclusion: 'SUCCESS', runId: text, detailsUrl: text, workflowName: 'CI' }],
      waitingForPerson: [],
    });
    const elapsed = { code: 2, action: 'cancel', reason: 'ready-delay-elapsed', shouldCancel: true };
    expect(await iterate('--ready-delay=1ms')).toMatchObject(elapsed);
    pr.push({ files: { 'b.txt': 'new\n' } });
    expect(await iterate('--ready-delay=1ms')).toMatchObject({ code: 0, action: 'wait' });
    expect(written()).toEqual([]);
  });

  it.concurrent('cools down after a push', async () => {
    const { pr, json, written } = scene({ pr: { draft: true } });
    const now = Math.floor(Date.now() / 1000);
    expect(await json('iterate', pr.ref, '--cooldown-seconds=600', `--last-push-time=${now}`)).toMatchObject({
      ...{ code: 0, action: 'cooldown', log: text, repo: '', baseBranch: '', status: 'UNKNOWN', state: 'UNKNOWN' },
    });
    expect(written()).toEqual([]);
  });

  it.concurrent('marks a green draft ready, unless told not to', async () => {
    const { pr, iterate } = scene({ pr: { draft: true } });
    expect([(await iterate('--no-auto-mark-ready')).action, pr.isDraft]).toEqual(['wait', true]);
    expect(await iterate()).toMatchObject({ code: 0, action: 'mark_ready', markedReady: true });
    expect(pr.writes()).toMatchObject([{ kind: 'markPullRequestReadyForReview', green: true }]);
  });

  it.concurrent('reruns a timeout, unless told not to, and hands it over once its reruns are spent', async () => {
    const { pr, iterate, written } = scene({
      repo: { ci: () => ({ test: 'timed_out' }) },
      config: 'checks.maxReruns: 1',
    });
    expect([(await iterate('--no-auto-rerun')).action, written()]).toEqual(['wait', []]);
    const reran = [{ runId: String(pr.runs()[0].id), checkNames: ['test'], failureKind: 'timeout' }];
    expect(await iterate()).toMatchObject({ code: 0, action: 'rerun_ci', reran });
    expect(await iterate()).toMatchObject({ code: 1, action: 'fix_code' });
    expect(written()).toEqual(['rerun-failed-jobs']);
  });

  it.concurrent.each([
    ['merged', (pr) => pr.merge()],
    ['closed', (pr) => pr.close()],
    ['stopped', (pr) => pr.comment('<!-- pr-shepherd:disabled -->')],
  ])('cancels when the pull request is %s', async (reason, arrange) => {
    const { pr, run, written } = scene({ pr: { draft: true } });
    arrange(pr);
    const { code, stdout } = await run('iterate', pr.ref);
    expect([code, stdout.split('\n')[0], written()]).toEqual([2, `# PR #${pr.number} [CANCEL] — ${reason}`, []]);
  });
});

describe('fix_code', () => {
  it.concurrent('hands over a failure, and cancels its run unless told not to', async () => {
    const { pr, iterate, written } = scene({ repo: { ci: () => ({ test: FAILED, slow: 'running' }) } });
    const runId = String(pr.runs()[0].id);
    expect(await iterate('--no-auto-cancel-actionable')).toMatchObject({
      ...{ code: 1, action: 'fix_code', status: 'FAILING', cancelled: [] },
      fix: {
        ...{ mode: 'rebase-and-push', inProgressRunIds: [runId], resolveCommand: { hasMutations: false } },
        checks: [{ name: 'test', runId, failureKind: 'actionable', logExcerpt: expect.stringContaining(FAILED.log) }],
      },
    });
    expect(written()).toEqual([]);
    expect([(await iterate()).cancelled, written()]).toEqual([[runId], ['cancel']]);
  });

  it.concurrent('hands over feedback with a command that closes it, and leaves the checkout alone', async () => {
    const { pr, run, iterate, thread, checkOut, git, shell, written } = scene();
    const open = thread('Rename this.');
    const comment = pr.comment('Add a test.');
    const request = pr.review({ state: 'CHANGES_REQUESTED', body: 'Not yet.' });
    const summary = pr.review({ state: 'COMMENTED', body: 'Some thoughts.' });
    checkOut();
    const { fix } = await iterate();
    expect(fix).toEqual({
      mode: 'rebase-and-push',
      threads: [expect.objectContaining({ id: open.id, path: 'a.txt', line: 2, author: 'reviewer', url: text })],
      actionableComments: [{ id: comment.id, author: 'reviewer', body: 'Add a test.', url: text }],
      changesRequestedReviews: [{ id: request.id, author: 'reviewer', body: 'Not yet.', url: text }],
      firstLookSummaries: [expect.objectContaining({ id: summary.id })],
      ...{ reviewSummaryIds: [summary.id], checks: [], noiseCommentIds: [], inProgressRunIds: [] },
      ...{ editedSummaries: [], surfacedApprovals: [], firstLookThreads: [], firstLookComments: [] },
      resolveCommand: {
        argv: [
          ...['env', 'pr-shepherd', 'resolve', pr.ref, '--resolve-thread-ids', open.id],
          ...['--minimize-comment-ids', `${comment.id},${summary.id}`, '--dismiss-review-ids', request.id],
          ...['--message', '$DISMISS_MESSAGE'],
        ],
        ...{ requiresHeadSha: true, requiresDismissMessage: true, hasMutations: true },
      },
      instructions: expect.arrayContaining([expect.stringContaining('drop none')]),
    });

    const command = scriptIn((await run('iterate', '--cooldown-seconds=0')).stdout);
    expect([git('status', '--porcelain'), git('rev-parse', 'HEAD'), written()]).toEqual(['', pr.headSha, []]);
    expect(await shell(`HEAD_SHA=${pr.headSha}; DISMISS_MESSAGE='All * done'; ${command}`)).toMatchObject({ code: 0 });
    expect([open.isResolved, comment.isMinimized]).toEqual([true, true]);
    expect(pr.writes('dismissPullRequestReview')).toMatchObject([{ details: { message: 'All * done' } }]);
  });

  it.concurrent('offers to commit suggestions when they are all there is, unless told not to', async () => {
    const { pr, iterate, thread } = scene();
    const { id } = thread(suggest('2'));
    expect((await iterate()).fix).toMatchObject({
      ...{ mode: 'commit-suggestions', threads: [{ id, suggestion: { lines: ['2'] } }] },
      commitSuggestionsCommand: { argv: ['env', 'pr-shepherd', 'commit-suggestions', pr.ref, '--thread-ids', id] },
    });
    expect((await iterate('--no-commit-suggestions')).fix.mode).toBe('rebase-and-push');
  });

  it.concurrent('lists only what the settings let the caller close', async () => {
    const config = 'iterate: { minimizeComments: bots, minimizeApprovals: true }\nactions.autoResolveOutdated: false';
    const { pr, iterate, thread, written } = scene({ config });
    thread('Old news.');
    pr.push({ files: { 'a.txt': 'new\n' } });
    pr.comment('Add a test.');
    const bots = pr.comment('This loop never ends.', { by: 'claude[bot]' });
    const approval = pr.review({ state: 'APPROVED', body: 'Fine by me.' });
    const { fix } = await iterate();
    expect(fix.resolveCommand.argv.slice(4)).toEqual(['--minimize-comment-ids', `${bots.id},${approval.id}`]);
    expect([fix.surfacedApprovals, written()]).toEqual([[], []]);
  });
});

it.concurrent('hands over a rebase whose script is safe to run, whatever the branches are called', async () => {
  const branch = "it's/$(>pwned)";
  const base = 'main;`>pwned`';
  const { repo, pr, iterate, checkOut, git, shell } = scene({
    repo: { defaultBranch: base, strict: true, requiredChecks: ['test'] },
    pr: { branch },
    config: 'iterate.behindBaseHint: Run make afterwards.',
  });
  const tip = repo.pushToBase({ files: { 'b.txt': 'new\n' } });
  const folder = checkOut();
  const { code, action, rebase } = await iterate();
  expect([code, action, rebase.reason]).toEqual([1, 'rebase', expect.stringContaining('Run make afterwards.')]);

  writeFileSync(join(folder, 'a.txt'), 'mine\n');
  expect(await shell(rebase.shellScript)).toMatchObject({ code: 1, stderr: expect.stringContaining('uncommitted') });
  git('checkout', '.');
  expect(await shell(rebase.shellScript)).toMatchObject({ code: 0 });
  expect([repo.git('rev-parse', `${pr.branch}^`).trim(), git('status', '--porcelain')]).toEqual([tip, '']);
});

describe('escalate', () => {
  it.concurrent('follows the attempts that a thread is allowed', async () => {
    const { iterate, thread } = scene({ config: 'iterate.fixAttemptsPerThread: 1' });
    const { id } = thread('Rename this.');
    expect((await iterate()).action).toBe('fix_code');
    const { code, escalate } = await iterate();
    expect([code, escalate]).toEqual([
      3,
      {
        ...{ triggers: ['fix-thrash'], attemptHistory: [{ threadId: id, attempts: 1 }] },
        ...{ unresolvedThreads: [expect.objectContaining({ id })], ambiguousComments: [], changesRequestedReviews: [] },
        ...{ suggestion: text, humanMessage: text },
      },
    ]);
  });

  it.concurrent('follows a pull request past a limit, which to check is an error', async () => {
    const { pr, run, iterate } = scene();
    for (let made = 0; made <= 5000; made++) pr.comment('Me too.');
    expect(await iterate()).toMatchObject({ code: 3, status: 'UNKNOWN', escalate: { triggers: ['too-large'] } });
    expect(await run('check', pr.ref)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('limit') });
  });

  it.concurrent('follows a wait that has stalled', async () => {
    const { iterate } = scene({ repo: { ci: () => ({ test: 'running' }) } });
    expect(await iterate()).toMatchObject({ code: 0, action: 'wait', status: 'IN_PROGRESS' });
    expect(await iterate('--stall-timeout=1ms')).toMatchObject({ code: 3, escalate: { triggers: ['stall-timeout'] } });
  });

  it.concurrent.each([
    ['pr-level-changes-requested', ({ pr }) => pr.review({ state: 'CHANGES_REQUESTED', body: 'No.' })],
    ['write-refused', ({ repo }) => repo.faults.outage('forbidden', { isWrite: true })],
  ])('names %s', async (trigger, arrange) => {
    const made = scene({ pr: { draft: true } });
    arrange(made);
    expect(await made.iterate()).toMatchObject({ code: 3, action: 'escalate', escalate: { triggers: [trigger] } });
  });
});
