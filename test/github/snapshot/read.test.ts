import { describe, expect, it, jest } from '@jest/globals';
import { useSimulator } from '../simulated.ts';

const setUp = useSimulator();
const ci = () => ({ test: 'success' as const });
const files = { 'price.js': 'one\ntwo\nthree\n' };
const PERMISSION = 'collaborators/{login}/permission';

describe('a snapshot', () => {
  it('takes one request and one point', async () => {
    const { repo, where, read } = setUp({ ci, requiredChecks: ['test'], files: { '.pr-shepherdrc.yaml': 'a: 1\n' } });
    const issue = repo.openIssue({ title: 'Prices' });
    const pr = repo.openPullRequest({ title: 'Mend', draft: true, files, labels: ['bug'], closes: [issue.number] });
    pr.setStatus('deploy', 'pending');
    pr.comment('Coverage fell.', { by: 'coverage[bot]' });
    for (const reviewer of ['reviewer', 'copilot[bot]', 'acme/payments']) pr.requestReview(reviewer);

    expect(await read(pr)).toMatchObject({
      ref: { ...where, number: pr.number },
      repository: { url: `${repo.url}.git`, defaultBranch: 'main', isArchived: false },
      configFile: { name: '.pr-shepherdrc.yaml', byteSize: 5 },
      viewer: 'shepherd',
      id: pr.id,
      title: 'Mend',
      author: { login: 'author', isBot: false },
      state: 'OPEN',
      isDraft: true,
      labels: ['bug'],
      linkedIssues: [{ ...where, number: issue.number }],
      head: { sha: pr.headSha, branchSha: pr.headSha, recentShas: [pr.headSha], isFork: false, acceptsPushes: true },
      base: { name: 'main', sha: repo.head(), health: null },
      stack: { parent: null, dropThrough: null },
      mergeable: 'MERGEABLE',
      mergeQueue: 'none',
      checks: [
        { name: 'test', conclusion: 'SUCCESS', isRequired: true, run: { event: 'pull_request', workflowName: 'CI' } },
        { name: 'deploy', status: 'IN_PROGRESS', conclusion: null, isRequired: false, databaseId: null, url: '' },
      ],
      comments: [{ body: 'Coverage fell.', author: { login: 'coverage', isBot: true }, editedAt: null }],
      requestedReviewers: ['reviewer', 'copilot', 'payments'],
    });
    expect(repo.requests()).toMatchObject([{ operation: 'Snapshot', points: 1 }]);
  });

  it("takes the config file from the default branch, never the pull request's, and prefers .yml", async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest({ files: { '.pr-shepherdrc.yml': 'theirs\n' } });
    expect((await read(pr)).configFile).toBeNull();
    repo.pushToBase({ files: { '.pr-shepherdrc.yml': 'a\n', '.pr-shepherdrc.yaml': 'bb\n' } });
    expect((await read(pr)).configFile).toMatchObject({ name: '.pr-shepherdrc.yml', byteSize: 2 });
  });

  it('goes by the new name after a rename', async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest();
    repo.rename('acme/store');
    expect((await read(pr)).ref).toMatchObject({ owner: 'acme', name: 'store' });
  });

  it('shows a branch that is ahead of its pull request', async () => {
    const { repo, read } = setUp({ headLagMs: Infinity });
    const pr = repo.openPullRequest();
    const sha = pr.headSha;
    const branchSha = pr.push({ files });
    expect((await read(pr)).head).toMatchObject({ sha, branchSha });
  });

  it('names a repository or pull request that is missing', async () => {
    const { where, readSnapshot } = setUp();
    await expect(readSnapshot({ ...where, number: 7 })).rejects.toMatchObject({
      kind: 'not-found',
      message: expect.stringContaining(`pull request acme/${where.name}#7 was not found`),
    });
    await expect(readSnapshot({ ...where, name: 'typo', number: 7 })).rejects.toMatchObject({
      kind: 'not-found',
      message: expect.stringMatching(/repository acme\/typo was not found.*private/),
    });
  });

  it('says whether a fork accepts pushes', async () => {
    const { repo, read } = setUp();
    const open = await read(repo.openPullRequest({ fork: true, maintainerCanModify: true }));
    const shut = await read(repo.openPullRequest({ fork: true, maintainerCanModify: false }));
    const own = await read(repo.openPullRequest({ fork: true, author: 'shepherd', maintainerCanModify: false }));
    expect(open.head).toMatchObject({ isFork: true, acceptsPushes: true, repository: { owner: 'contributor' } });
    expect([shut.head.acceptsPushes, own.head.acceptsPushes]).toEqual([false, true]);
  });

  it('looks once more when mergeability is unknown', async () => {
    const { repo, read, asked } = setUp({ ci });
    const pr = repo.openPullRequest();
    pr.pinMergeable('UNKNOWN');
    expect((await read(pr)).mergeable).toBe('UNKNOWN');
    expect(asked()).toEqual(['Snapshot', 'pulls/{number}']);

    repo.faults.before(() => pr.pinMergeable('CONFLICTING'), { kind: 'rest' });
    expect(await read(pr)).toMatchObject({ mergeable: 'CONFLICTING', mergeStateStatus: 'DIRTY' });
  });

  it("does not take another head's mergeability", async () => {
    const { repo, read } = setUp({ ci });
    const pr = repo.openPullRequest();
    pr.pinMergeable('UNKNOWN');
    repo.faults.before(() => [pr.push({ files }), pr.pinMergeable(null)], { kind: 'rest' });
    expect((await read(pr)).mergeable).toBe('UNKNOWN');
  });
});

describe('protection', () => {
  const demands = { requiredChecks: ['test'], requiredApprovals: 2 };

  it.each([
    ['strict rulesets', { rulesets: true, strict: true }, 'write', true],
    ['loose rulesets', { rulesets: true }, 'write', false],
    ['loose classic protection, to an admin', {}, 'admin', false],
    ['classic protection whose strictness is hidden', {}, 'write', true],
  ] as const)('is read from %s', async (_, options, permission, mayRequireUpToDate) => {
    const { repo, read, asked } = setUp({ ci, ...demands, ...options });
    repo.grant('shepherd', permission);
    const pr = repo.openPullRequest();
    expect((await read(pr)).protection).toEqual({ ...demands, mayRequireUpToDate });
    const earlier = asked().length;
    await read(pr);
    expect(asked().slice(earlier)).toEqual(['Snapshot']);
  });

  it.each([true, false])('says whether commits must be signed (rulesets: %s)', async (rulesets) => {
    const { repo, read } = setUp({ ci, rulesets, requireSignatures: true });
    const snapshot = await read(repo.openPullRequest());
    expect(snapshot).toMatchObject({ protection: { requiresSignatures: true }, mergeStateStatus: 'BLOCKED' });
  });

  it.each([true, false])('ties a check to its app (rulesets: %s)', async (rulesets) => {
    const { repo, read } = setUp({ ci, ...demands, rulesets, requiredApps: { test: 'github-actions' } });
    repo.grant('shepherd', 'admin');
    const { protection, checks } = await read(repo.openPullRequest());
    expect(protection.requiredApps).toEqual([{ name: 'test', appId: checks[0].appId }]);
  });

  it("is read with an administrator's token that lacks read:org", async () => {
    const { repo, read } = setUp({ ci, ...demands });
    repo.grant('shepherd', 'admin');
    const errors = [{ type: 'INSUFFICIENT_SCOPES', message: "The 'name' field requires the scope read:org." }];
    repo.faults.next({ status: 200, body: { errors } });
    expect((await read(repo.openPullRequest())).protection).toMatchObject(demands);
  });

  it('is unknown when it is refused to an administrator, on whom nothing is enforced', async () => {
    const { repo, read } = setUp({ ci, ...demands });
    const pr = repo.openPullRequest();
    repo.faults.outage('forbidden', { field: 'branchProtectionRule' });
    expect((await read(pr)).protection.isUnknown).toBeUndefined();
    repo.grant('shepherd', 'admin');
    expect((await read(pr)).protection.isUnknown).toBe(true);
  });

  it('demands nothing of an unprotected base', async () => {
    const { repo, read } = setUp({ protectedBranches: [] });
    const { protection } = await read(repo.openPullRequest());
    expect(protection).toEqual({ requiredChecks: [], requiredApprovals: 0, mayRequireUpToDate: false });
  });

  it.each(['refUpdateRule', 'rules'])('is not taken to be absent when %s is refused', async (field) => {
    const { repo, read } = setUp(demands);
    repo.faults.outage('forbidden', { field });
    await expect(read(repo.openPullRequest())).rejects.toMatchObject({ kind: 'forbidden' });
  });
});

describe('the conversation', () => {
  it('leaves out what was not submitted, and the reviews that only carry a reply', async () => {
    const { repo, read } = setUp();
    const pr = repo.openPullRequest({ files });
    pr.reviewComment({ path: 'price.js', startLine: 1, line: 2, body: 'Why?' }).reply('Because.', { by: 'author' });
    pr.review({ state: 'PENDING', by: 'shepherd', comments: [{ path: 'price.js', line: 3, body: 'Draft' }] });
    pr.review({ state: 'APPROVED', body: '' });

    const { threads, reviews } = await read(pr);
    expect(threads).toMatchObject([
      { path: 'price.js', startLine: 1, line: 2, comments: [{ body: 'Why?' }, { body: 'Because.' }] },
    ]);
    expect(reviews.map(({ state }) => state).sort()).toEqual(['APPROVED', 'PENDING']);
  });

  it('keeps the words of deleted accounts', async () => {
    const { simulator, repo, read } = setUp();
    const pr = repo.openPullRequest({ author: 'leaver' });
    pr.comment('Bye.', { by: 'leaver' });
    simulator.deleteUser('leaver');
    expect(await read(pr)).toMatchObject({ author: null, comments: [{ author: null, body: 'Bye.' }], writers: [] });
  });

  it('spells an App as an author is spelt', async () => {
    const { repo, read } = setUp({}, (github) => github.createApp({ slug: 'herder' }).env());
    const pr = repo.openPullRequest({ files });
    pr.reviewComment({ path: 'price.js', line: 1, body: 'Why?' }).resolve({ by: 'herder[bot]' });
    expect(await read(pr)).toMatchObject({ viewer: 'herder[bot]', threads: [{ resolvedBy: 'herder' }] });
  });
});

describe('writers', () => {
  it('are asked about once, and only where their words still count', async () => {
    const { repo, read, asked } = setUp({ ci });
    const pr = repo.openPullRequest({ files });
    const thread = (by: string) => pr.reviewComment({ path: 'price.js', line: 1, body: 'Hm.', by });
    pr.comment('Hello.', { by: 'Commenter' });
    pr.comment('Hello.', { by: 'contributor' });
    pr.comment('Hello.', { by: 'linter[bot]' });
    thread('asker');
    thread('answered').resolve({ by: 'shepherd' });
    thread('settled').resolve();

    expect((await read(pr)).writers.sort()).toEqual(['answered', 'asker', 'commenter']);
    await read(pr);
    expect(asked().filter((name) => name === PERMISSION)).toHaveLength(4);
  });

  it('are asked about again after a minute if they gave a command', async () => {
    const { repo, read } = setUp({ ci });
    const pr = repo.openPullRequest();
    pr.comment('/shepherd approve', { by: 'commander' });
    pr.comment('Hello.', { by: 'talker' });
    await read(pr);
    for (const login of ['commander', 'talker']) repo.grant(login, 'read');
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    expect((await read(pr).finally(() => clock.mockRestore())).writers).toEqual(['talker']);
  });

  it.each([
    ['503', 'transient'],
    ['forbidden', 'forbidden'],
  ] as const)('are not taken to be none after a %s', async (fault, kind) => {
    const { repo, read } = setUp({ ci });
    const pr = repo.openPullRequest();
    pr.comment('Hello.');
    repo.faults.outage(fault, { kind: 'rest' });
    await expect(read(pr)).rejects.toMatchObject({ kind });
  });

  it('are told by their reviews to an outside contributor, who may not ask', async () => {
    const { repo, read } = setUp({ ci }, (github) => github.env('contributor'));
    const pr = repo.openPullRequest({ fork: true, files });
    pr.reviewComment({ path: 'price.js', line: 1, body: 'Why?' });
    pr.review({ state: 'COMMENTED', body: 'Mine.', by: 'contributor' });
    repo.faults.outage('forbidden', { operation: /permission$/ });
    expect((await read(pr)).writers).toEqual(['reviewer']);
  });
});

describe('narrow credentials', () => {
  it('do without team names from then on, once the scope is found missing', async () => {
    const { repo, read, asked } = setUp({ ci });
    const pr = repo.openPullRequest();
    for (const reviewer of ['reviewer', 'acme/payments']) pr.requestReview(reviewer);
    const errors = [{ type: 'INSUFFICIENT_SCOPES', message: "The 'name' field requires the scope read:org." }];
    repo.faults.next({ status: 200, body: { errors } });
    await read(pr);
    expect((await read(pr)).requestedReviewers).toEqual(['reviewer']);
    expect(asked()).toEqual(['Snapshot', 'Snapshot', 'Snapshot']);
  });

  it.each(['headRef', 'headRepository'])('do not take a refused %s for a deleted one', async (field) => {
    const { repo, read } = setUp({ ci });
    const pr = repo.openPullRequest();
    repo.faults.outage('forbidden', { field });
    expect((await read(pr)).head).toMatchObject({ branchSha: pr.headSha, repository: { name: repo.name } });
  });

  it.each(['closingIssuesReferences', 'requestedReviewer', 'app'])('do without %s', async (field) => {
    const { repo, read, asked } = setUp({ ci });
    const pr = repo.openPullRequest();
    pr.requestReview('reviewer');
    repo.faults.outage('forbidden', { field });
    expect((await read(pr)).checks).toHaveLength(1);
    expect(asked()).toEqual(['Snapshot']);
  });
});
