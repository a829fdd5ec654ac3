import { describe, expect, it } from '@jest/globals';
import { newKey, rulesFor } from '../house/support.ts';
import { agent, lines, MERGE, openPullRequest, REBASE, suggestion } from './support.ts';

const key = newKey();
const SIGNING = { signatures: true, commits: { signingKey: key.path, signOff: true, style: 'conventional' } };
const SIGN_HEAD = `git -c gpg.format=ssh commit -q --amend --no-edit --gpg-sign=${newKey().path}`;

const under = (pr, repository) => pr.branch({ rules: rulesFor(repository) });
const guardsOf = ({ change }) => change.holds.map(({ guard }) => guard);
const verify = (pr, revision) => pr.remote(`${key.trust} verify-commit ${revision}`);

describe('with a signing key', () => {
  it('signs suggestions, copied commits and the resolution, and signs off on our own', async () => {
    const pr = openPullRequest({ files: { 'a.txt': lines({ 1: 'mine' }) } });
    expect(() => verify(pr, 'HEAD')).toThrow(/git -c failed/);
    pr.commit('main', { 'a.txt': lines({ 1: 'theirs' }) });
    const suggestions = [suggestion('s', 'feature.txt', 1, 'better')];
    const result = await pr.fix(agent({ 'a.txt': lines({ 1: 'both' }) }), {
      branch: under(pr, SIGNING),
      update: REBASE,
      suggestions,
    });

    expect(guardsOf(result)).toEqual([]);
    verify(pr, 'HEAD HEAD~1 HEAD~2');
    expect(pr.subjects().slice(1)).toEqual(['Feature', 'fix: apply a suggestion from review', 'fix: fix it']);
    const signOff = 'pr-shepherd <shepherd@example.com>';
    expect(pr.remote('log -3 --format=%(trailers:key=Signed-off-by,valueonly,separator=)| HEAD')).toBe(
      `${signOff}|\n${signOff}|\n|`,
    );
  });

  it('signs a merge, and knows it again after a lost answer', async () => {
    const pr = openPullRequest();
    pr.commit('main', { b: 'b' });
    const branch = under(pr, SIGNING);
    const pushed = await pr.update(MERGE, branch);
    verify(pr, 'HEAD');
    expect([pr.subjects().at(-1), await pr.update(MERGE, branch)]).toEqual(['chore: merge main into feature', pushed]);
  });

  it.each([['/no/such/key'], [newKey('secret').path]])('pays no agent when %s cannot sign', async (signingKey) => {
    const pr = openPullRequest();
    expect(await pr.propose(agent({ b: 'b' }), { branch: under(pr, { commits: { signingKey } }) })).toMatchObject({
      outcome: 'blocked',
      reason: expect.stringContaining('commits.signingKey cannot sign'),
      usage: { runs: 0 },
    });
  });
});

describe("an author's signature", () => {
  it('turns a rebase into a merge', async () => {
    const pr = openPullRequest();
    await pr.author('feature', SIGN_HEAD);
    const [signed, base] = [pr.head(), pr.commit('main', { b: 'b' })];
    await pr.update(REBASE, under(pr, SIGNING));
    expect(pr.remote('log -1 --format=%P HEAD')).toBe(`${signed} ${base}`);
  });

  it('is not dropped by a restack without approval', async () => {
    const pr = openPullRequest();
    const dropThrough = pr.head();
    pr.commit('feature', { own: 'own' });
    await pr.author('feature', SIGN_HEAD);
    pr.commit('main', { 'feature.txt': 'feature\n' });
    const result = await pr.update({ ...REBASE, dropThrough });
    expect([guardsOf(result), pr.pushes()]).toEqual([['signature'], []]);
    expect(await pr.push(result.change)).toMatchObject({ outcome: 'pushed' });
  });
});

describe('without the settings that a repository needs', () => {
  it('holds a fix for its sign-off, but not an update', async () => {
    const pr = openPullRequest();
    const branch = under(pr, { checks: ['DCO'] });
    expect(guardsOf(await pr.propose(agent({ b: 'b' }), { branch }))).toEqual(['sign-off']);
    pr.commit('main', { c: 'c' });
    expect(await pr.update(MERGE, branch)).toMatchObject({ outcome: 'pushed' });
  });

  it("holds what GitHub's API could not make and sign", async () => {
    const pr = openPullRequest();
    const branch = under(pr, { signatures: true });
    expect((await pr.propose(agent({ b: 'b' }), { branch })).change).toMatchObject({ viaApi: true, holds: [] });
    expect(guardsOf(await pr.propose(agent('chmod +x a.txt'), { branch }))).toEqual(['signature']);
    pr.commit('main', { c: 'c' });
    expect([guardsOf(await pr.update(REBASE, branch)), pr.pushes()]).toEqual([['signature'], []]);
  });
});

describe('.gitattributes', () => {
  it('decides the line endings of what the agent wrote, and of nothing else', async () => {
    const attributes = {
      '.gitattributes': '* text=auto\n*.bat eol=crlf\n*.raw -text\n',
      'sub/.gitattributes': '* text\n',
    };
    const pr = openPullRequest({ files: { ...attributes, 'legacy.txt': 'a\r\n', 'sub/untouched': 'a\r\n' } });
    const written = {
      'new.txt': 'a\r\n',
      'run.bat': 'a\r\n',
      'keep.raw': 'a\r\n',
      binary: '\0\r\n',
      'legacy.txt': 'b\r\n',
    };
    await pr.fix(agent(written));
    expect([...Object.keys(written), 'sub/untouched'].map(pr.read)).toEqual([
      'a\n',
      'a\n',
      'a\r\n',
      '\0\r\n',
      'b\r\n',
      'a\r\n',
    ]);
  });

  it('holds a new file that belongs in LFS, but not a pointer that moved', async () => {
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 1\n`;
    const pr = openPullRequest({ files: { '.gitattributes': '*.zip filter=lfs -text\n', 'old.zip': pointer } });
    const { change } = await pr.propose(agent('mv old.zip moved.zip; mkdir data; echo PK > data/é.zip'));
    expect(change.holds).toEqual([
      { guard: 'unfiltered-file', detail: expect.stringMatching(/^adds data\/é.zip raw.*Git LFS/) },
    ]);
  });
});

it('leaves out what the agent left behind, and says so', async () => {
  const pr = openPullRequest({ files: { 'logs/kept.log': 'a' } });
  const junk = [
    'a.txt.bak',
    'a.txt.orig',
    'a.txt~',
    'a.txt-e',
    'a_old.txt',
    'debug.log',
    'nohup.out',
    'test_output.txt',
    'src/__pycache__/m.cpython-312.pyc',
    'Main.class',
    'node_modules/x/index.js',
    '.aider.chat.history.md',
    'test/fixtures/in.json.bak',
  ];
  const real = [
    'logs/new.log',
    'src/backup.js',
    'src/log.js',
    'test/fixtures/in.json',
    'test/fixtures/server.log',
    'test/input.log',
  ];
  const files = Object.fromEntries([...junk, ...real].map((path) => [path, 'x']));
  const { summary } = await pr.fix(
    agent({ ...files, 'src/log.js': "open('debug.log')", 'test/parse.test.js': "read('input.log')" }),
  );
  expect(pr.remote('diff --name-only HEAD^ HEAD').split('\n')).toEqual([...real, 'test/parse.test.js']);
  expect(summary).toMatch(/Left out .* and 8 more/);
  expect(await pr.propose(agent({ 'debug.log': 'x' }))).toMatchObject({ change: null, verdicts: [] });
});
