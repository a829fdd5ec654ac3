import { afterAll, describe, expect, it } from '@jest/globals';
import { type IssueOptions, readIssues } from '../../github/issues/read.ts';
import { startSimulator } from '../../simulator/index.ts';
import { runCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';
import { connect, failureOf } from './transport/wire.ts';

const OWN = 'Watching. <!-- pr-shepherd:status -->';
const DISABLED = '<!-- pr-shepherd:disabled -->';

const simulator = await startSimulator();
afterAll(() => simulator.close());
simulator.addUser('stranger', { permission: 'read' });
const app = simulator.createApp({ slug: 'shepherd' });
let repos = 0;

function setUp(env = simulator.env()) {
  const repo = simulator.createRepo(`acme/shop-${++repos}`);
  const client = connect(simulator.apiUrl, { env }).github.for(repo);
  return {
    repo,
    /** `special` gives the body and author of the comments at some places. */
    open: (comments: number, special: Record<number, [body: string, by: string]> = {}) => {
      const issue = repo.openIssue({ title: 'Wrong price' });
      for (let index = 0; index < comments; index++) {
        const [body, by] = special[index] ?? [`${index}`, 'reviewer'];
        issue.comment(body, { by });
      }
      return issue.number;
    },
    read: (numbers: number[], options?: IssueOptions) =>
      readIssues(
        client,
        numbers.map((number) => ({ owner: repo.owner, name: repo.name, number })),
        options,
      ),
    queries: () => repo.requests({ kind: 'graphql' }).length,
    run: (...args: string[]) => runCli(['issue', ...args], { env: cleanEnv(env) }),
  };
}

describe('reading', () => {
  it.each([
    [0, 1],
    [100, 1],
    [250, 3],
  ])('%i comments takes %i requests', async (comments, requests) => {
    const { open, read, queries } = setUp();
    const [issue] = await read([open(comments)]);
    expect(issue!.comments.map(({ body }) => body)).toEqual(Array.from({ length: comments }, (_, i) => `${i}`));
    expect(issue).toMatchObject({ fetchedPages: requests, pointsSpent: requests, truncated: false });
    expect(queries()).toBe(requests);
  });

  it('shares each request among the issues that still have pages', async () => {
    const { open, read, queries } = setUp();
    const issues = await read([open(150), open(1), open(201)]);
    expect(issues.map(({ comments, fetchedPages }) => [comments.length, fetchedPages])).toEqual([
      [150, 2],
      [1, 1],
      [201, 3],
    ]);
    expect(queries()).toBe(3);
  });

  it('takes 25 issues to a request, in order', async () => {
    const { open, read, queries } = setUp();
    const numbers = Array.from({ length: 26 }, () => open(0)).reverse();
    expect((await read(numbers)).map(({ number }) => number)).toEqual(numbers);
    expect(queries()).toBe(2);
  });

  it('says that it stopped at the page limit', async () => {
    const { open, read } = setUp();
    const [issue] = await read([open(3001)]);
    expect(issue).toMatchObject({ fetchedPages: 30, truncated: true, totalComments: 3001 });
    expect(issue!.comments).toHaveLength(3000);
  });

  it('names a missing issue, or leaves it out when asked to', async () => {
    const { repo, open, read } = setUp();
    const numbers = [99, open(0)];
    const message = expect.stringContaining(`no issue ${repo.fullName}#99`);
    expect(await failureOf(read(numbers))).toMatchObject({ kind: 'not-found', message });
    expect(await read(numbers, { skipUnreadable: true })).toMatchObject([{ number: numbers[1] }]);
  });

  it('never takes an issue with a hidden field for whole', async () => {
    const { repo, open, read } = setUp();
    repo.faults.next('forbidden', { field: 'labels' });
    expect(await failureOf(read([open(0)], { skipUnreadable: true }))).toMatchObject({ kind: 'forbidden' });
  });
});

describe('a scan', () => {
  it('stops at the page where it has found both markers', async () => {
    const { open, read, queries } = setUp();
    const [issue] = await read([open(350, { 3: [OWN, 'shepherd'], 120: [DISABLED, 'maintainer'] })], { scan: true });
    expect(issue).toMatchObject({ markers: { ownComment: true, disabled: true }, fetchedPages: 2, truncated: true });
    expect(queries()).toBe(2);
  });

  it.each([
    ['our marker from somebody else', OWN, 'maintainer', false, false],
    ['our marker from an App of the same name', OWN, 'shepherd[bot]', false, false],
    ['our marker in a quote', `> ${OWN}`, 'shepherd', false, false],
    ['our marker', OWN, 'shepherd', true, false],
    ['the disabled marker from our own account', DISABLED, 'shepherd', false, true],
    ['the disabled marker without write access', DISABLED, 'stranger', false, false],
    ['the disabled marker from an App named like a writer', DISABLED, 'maintainer[bot]', false, false],
    ['the disabled marker in code', `Use \`${DISABLED}\`:\n\n\`\`\`\n${DISABLED}\n\`\`\``, 'maintainer', false, false],
    ['the disabled marker in a quote', `> ${DISABLED}`, 'maintainer', false, false],
  ])('reads on past %s', async (_, body, by, ownComment, disabled) => {
    const { open, read } = setUp();
    const [issue] = await read([open(101, { 0: [body, by] })], { scan: true });
    expect(issue).toMatchObject({ markers: { ownComment, disabled }, fetchedPages: 2, truncated: false });
  });

  it("knows an App's own comment from a person's of the same name", async () => {
    const { open, read } = setUp(app.env());
    const issues = await read([open(1, { 0: [OWN, 'shepherd[bot]'] }), open(1, { 0: [OWN, 'shepherd'] })], {
      scan: true,
    });
    expect(issues.map(({ markers }) => markers?.ownComment)).toEqual([true, false]);
  });

  it("counts the marker in anybody's pull request, but only in a writer's issue", async () => {
    const { repo, read } = setUp();
    const topics = [
      repo.openPullRequest({ body: DISABLED, author: 'stranger' }),
      repo.openIssue({ body: DISABLED, author: 'stranger' }),
      repo.openIssue({ body: DISABLED, author: 'maintainer' }),
    ];
    const issues = await read(
      topics.map(({ number }) => number),
      { scan: true },
    );
    expect(issues.map(({ markers }) => markers?.disabled)).toEqual([true, false, true]);
  });
});

describe('the issue command', () => {
  it('prints one issue as an object, and the same in text', async () => {
    const { repo, run } = setUp();
    const issue = repo.openIssue({
      title: 'Wrong price',
      body: 'It is \u001b[31mred.',
      labels: ['bug'],
      author: 'author',
    });
    issue.react('THUMBS_UP');
    issue.comment('Seen too.', { by: 'triage[bot]' });
    issue.comment('Gone.', { by: 'leaver' });
    simulator.deleteUser('leaver');

    const json = await run(`${repo.fullName}#1`, '--format', 'json');
    expect(json).toMatchObject({ code: 0, stderr: '' });
    expect(JSON.parse(json.stdout)).toMatchObject({
      number: 1,
      title: 'Wrong price',
      body: 'It is \u001b[31mred.',
      state: 'OPEN',
      author: 'author',
      labels: ['bug'],
      reactions: { THUMBS_UP: 1 },
      comments: [
        { author: 'triage', isBot: true, body: 'Seen too.' },
        { author: 'ghost', isBot: false, body: 'Gone.' },
      ],
      fetchedPages: 1,
      truncated: false,
      pointsSpent: 1,
    });

    const { stdout } = await run(`${repo.url}/issues/1`, '--scan');
    for (const part of [
      '#1 Wrong price',
      'open issue by author',
      'Labels: bug',
      'thumbs_up 1',
      'triage (bot)',
      '\n    Gone.',
    ]) {
      expect(stdout).toContain(part);
    }
    expect(stdout).toMatch(/Disabled marker: not found.*Read 2 of 2 comments in 1 page, for 1 point\.\n$/s);
    expect(stdout).not.toContain('\u001b');
  });

  it.each([
    ['a user', simulator.env(), 1],
    ['an App', app.env(), 2],
  ])("prints two owners' issues as an array, with a request for each token of %s", async (_, env, requests) => {
    const { repo, open, run } = setUp(env);
    const other = simulator.createRepo(`other/${repo.name}`);
    const targets = [`${repo.fullName}#${open(0)}`, `${other.fullName}#${other.openIssue({}).number}`];
    const before = simulator.requests({ kind: 'graphql' }).length;
    const { stdout } = await run(...targets, '--format', 'json');
    expect(JSON.parse(stdout)).toMatchObject([{ repo: repo.fullName }, { repo: other.fullName }]);
    expect(simulator.requests({ kind: 'graphql' })).toHaveLength(before + requests);
  });

  it.each([
    ['502', 3, 0, 4],
    ['503', 9, 1, 4],
    [{ status: 401, body: {} }, 9, 1, 1],
    [{ status: 403, body: {} }, 9, 1, 1],
  ] as const)('after %j %i times exits with %i, having sent %i requests', async (fault, times, code, requests) => {
    const { repo, open, run, queries } = setUp();
    repo.faults.next(fault, { times });
    const result = await run(`${repo.fullName}#${open(0)}`);
    expect([result.code, result.stdout === '', queries()]).toEqual([code, code === 1, requests]);
  });
});
