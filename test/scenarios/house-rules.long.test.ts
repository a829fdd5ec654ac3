import { describe, expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { FAILING_TEST, useWorld } from '../support/world.ts';
import { FIX, given, GREEN, RED, stop, written } from './support.ts';

const world = useWorld();
const subjects = (pr) => pr.commits().map(({ message }) => message.split('\n')[0]);

it.concurrent(
  "a fix is worded by the repository's commitlint config, and waits for leave to go without a sign-off",
  async () => {
    const files = { 'price.js': 'old\n', '.commitlintrc.yml': 'extends: ["@commitlint/config-conventional"]\n' };
    const repo = world.createRepo({ agent: writes(FIX), files });
    const pr = repo.openPullRequest(RED);
    pr.setCheck('DCO', 'success');
    const shepherd = await world.watch(pr);
    expect((await shepherd.asks('guard-hold')).escalation.details[0].text).toMatch(/commits\.signOff/);
    expect(written(pr)).toBe('comment');
    await shepherd.decide('approve');
    await shepherd.ends('ready');
    expect(pr.commits().at(-1).message).toMatch(/^fix: mend it\n\nShepherd-Head: \w+$/);
  },
);

it.concurrent('GitHub signs a fix when there is no key, once, though its answer is lost', async () => {
  const repo = world.createRepo({ agent: writes({ ...FIX, 'gone.js': null }), requireSignatures: true });
  const pr = repo.openPullRequest({ ...RED, signed: true, files: { ...RED.files, 'gone.js': 'a\n', 'b.js': 'a\n' } });
  const thread = pr.reviewComment({ path: 'b.js', line: 1, body: '```suggestion\nb\n```' });
  repo.faults.next('502', { operation: 'createCommitOnBranch', afterEffect: true });
  await (await world.watch(pr, { actions: { autoMerge: 'merge' } })).ends('merged');
  expect(written(pr)).toBe('createCommitOnBranch, createCommitOnBranch, describe, reply, resolve, ready, merge');
  expect([pr.file('price.js'), pr.file('b.js'), pr.file('gone.js'), given(repo)]).toEqual([
    'fixed\n',
    'b\n',
    undefined,
    ['check'],
  ]);
  expect(thread.comments()[1].body).toContain(pr.headSha);
});

describe('a title that a check rejects', () => {
  /** Like an action that reads its event, the check sees the title as it was when the run was first started. */
  function titled(on, files = {}, base = {}) {
    let pr;
    const script = ({ attempt }) => ({
      title: attempt === 1 && pr?.title === 'fix: add tax' ? 'success' : FAILING_TEST,
    });
    const repo = world.createRepo({
      files: base,
      agent: writes(files, { title: 'fix: add tax' }),
      workflows: { title: { on, script } },
    });
    pr = repo.openPullRequest({ ...GREEN, title: 'stuff' });
    return { repo, pr };
  }
  it.concurrent('gets its empty commit with no wait when the workflow file shows that no edit starts it', async () => {
    const file =
      'name: title\non: pull_request\njobs:\n  title:\n    runs-on: ubuntu-latest\n    steps: [{ run: lint }]\n';
    const { pr } = titled(['pull_request'], {}, { '.github/workflows/title.yml': file });
    const { timeline } = await (await world.watch(pr)).ends('ready');
    expect(timeline.filter(({ text }) => text.includes('to see the edited'))).toEqual([]);
    expect(subjects(pr).at(-1)).toBe('Run the checks again after an edit');
  });

  const QUICK = { checks: { registrationGraceMs: 1500 } };

  it.concurrent.each([
    ['starts it again', ['pull_request', 'edited'], {}, 'describe, ready', 1],
    ['is followed by an empty commit', ['pull_request'], {}, 'describe, push, describe, ready', 2],
    ['comes before the push of a fix', ['pull_request'], FIX, 'describe, push, describe, ready', 2],
  ])('is mended by an edit that %s', async (_, on, files, expected, commits) => {
    const { repo, pr } = titled(on, files);
    await (await world.watch(pr, QUICK)).ends('ready');
    expect([pr.title, written(pr), pr.commits().length, given(repo)]).toEqual([
      'fix: add tax',
      expected,
      commits,
      ['check'],
    ]);
  });
});

describe("a bot's branch", () => {
  const CHECKBOX = ' - [ ] <!-- rebase-check -->If you want to rebase/retry this PR, check this box';
  function behind(author, theirs, body = '') {
    const repo = world.createRepo({ requiredChecks: ['test'], strict: true });
    const pr = repo.openPullRequest({ files: GREEN.files, author, body });
    repo.pushToBase({ files: theirs });
    return { repo, pr };
  }

  it.concurrent('is left to Dependabot, which is asked once, and whose silence ends in a question', async () => {
    const { repo, pr } = behind('dependabot[bot]', { 'price.js': 'theirs\n' });
    repo.faults.next('502', { operation: 'addComment', afterEffect: true });
    const first = await world.watch(pr);
    await first.waitsFor(/Waiting for Dependabot/);
    await stop(first);
    await first.handle.result();
    const second = await world.watch(pr, { iterate: { stallTimeoutMs: 500 } });
    await second.asks('stall-timeout');
    expect(pr.comments().filter(({ body }) => body.startsWith('@dependabot rebase'))).toHaveLength(1);
    expect([written(pr), given(repo)]).toEqual(['comment, comment', []]);
    await stop(second);
  });

  it.concurrent('is left to Renovate, whose checkbox is ticked', async () => {
    const { repo, pr } = behind('renovate[bot]', { 'other.js': 'new\n' }, CHECKBOX);
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/Waiting for Renovate/);
    expect(pr.body).toBe(CHECKBOX.replace('[ ]', '[x]'));
    repo.configure({ strict: false });
    pr.push({ files: { 'other.js': 'new\n' }, amend: true });
    await shepherd.ends('ready');
    expect(written(pr)).toBe('describe');
  });

  it.concurrent("is updated by us once it has a person's commit, which Renovate would discard", async () => {
    const { pr } = behind('renovate[bot]', { 'other.js': 'new\n' }, CHECKBOX);
    pr.push({ files: { 'mine.js': 'a\n' }, by: 'maintainer' });
    await (await world.watch(pr)).ends('ready');
    expect([written(pr), pr.body, pr.file('mine.js')]).toEqual(['push', CHECKBOX, 'a\n']);
  });
});

describe('a stack of three', () => {
  function stacked() {
    const repo = world.createRepo();
    const open = (branch, base) =>
      repo.openPullRequest({ branch, base, message: branch, files: { 'price.js': 'fine\n', [branch]: '1\n' } });
    return { repo, prs: [open('one', 'main'), open('two', 'one'), open('three', 'two')] };
  }
  const settle = async (pr) => (await world.watch(pr)).ends('ready');

  it.concurrent('follows a parent that was amended', async () => {
    const {
      repo,
      prs: [one, two, three],
    } = stacked();
    one.push({ files: { one: '2\n' }, amend: true });
    await settle(two);
    await settle(three);
    expect([two, three].map((pr) => pr.commits())).toMatchObject([
      [{ message: 'two', parents: [one.headSha] }],
      [{ message: 'three', parents: [two.headSha] }],
    ]);
    expect([three.file('one'), written(two), written(three), given(repo)]).toEqual(['2\n', 'push', 'push', []]);
  });

  it.concurrent('reaches the base through parents that were amended, and merged with their branches kept', async () => {
    const {
      repo,
      prs: [one, two, three],
    } = stacked();
    two.push({ files: { two: '2\n' }, amend: true });
    two.merge({ deleteBranch: false });
    one.merge({ deleteBranch: false });
    await settle(three);
    expect([three.base, subjects(three), three.file('two'), given(repo)]).toEqual(['main', ['three'], '2\n', []]);
  });
});

it.concurrent('a veto by force push holds for a new workflow, in a reformatted file', async () => {
  const repo = world.createRepo({
    agent: (run) => writes({ 'price.js': run.read('price.js').replace('broken', 'fixed') })(run),
  });
  const pr = repo.openPullRequest({ files: { 'price.js': "total('broken', tax)\n" } });
  await (await world.watch(pr)).handle.result();
  pr.push({ files: { 'price.js': 'total(\n  "broken",\n  tax,\n);\n' }, amend: true });
  const shepherd = await world.watch(pr);
  expect((await shepherd.asks('guard-hold')).escalation.details[0].text).toMatch(/a person undid/);
  expect(pr.writes('push')).toHaveLength(1);
  await stop(shepherd);
});
