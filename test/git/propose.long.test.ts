import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, jest } from '@jest/globals';
import { tempDir } from '../support/machine.ts';
import { agent, lines, openPullRequest, shell, suggestion, TOKEN, USAGE, writeFiles } from './support.ts';

const ADD_SUBMODULE = `git update-index --add --cacheinfo 160000,${'1'.repeat(40)},lib; git commit -qm Submodule`;

describe('a fix', () => {
  it('is pushed by another worker as exactly the proposed commit, and not before', async () => {
    const pr = openPullRequest({ base: { '.gitignore': 'build/\n', 'old.txt': 'old\n' } });
    const before = pr.head();
    const result = await pr.propose(
      agent({ 'a.txt': lines({ 2: 'two' }), 'new "é"\n.txt': 'new\n', 'old.txt': null, 'build/out': 'x' }),
    );

    expect(result).toMatchObject({ outcome: 'proposed', usage: USAGE, verdicts: [{ id: 'check', verdict: 'fixed' }] });
    expect(result.change).toMatchObject({
      fromSha: before,
      baseSha: null,
      holds: [],
      diff: expect.stringContaining('-2\n+two'),
    });
    expect(pr.head()).toBe(before);
    expect(readdirSync(join(pr.cacheDir, 'work'))).toEqual([]);

    expect(await pr.push(result.change)).toEqual({ outcome: 'pushed', sha: result.change.toSha });
    expect(pr.remote('log -1 --format=%H%x20%P%x20%an%n%B HEAD')).toBe(
      `${result.change.toSha} ${before} pr-shepherd\nFix it\n\nShepherd-Head: ${before}`,
    );
    expect(pr.remote('ls-tree -rz --name-only HEAD')).toBe('.gitignore\0a.txt\0feature.txt\0new "é"\n.txt\0');
  });

  it('keeps one verdict for each item that was asked about, and no "fixed" without a change', async () => {
    const pr = openPullRequest();
    const verdicts = [
      { id: 'a', verdict: 'fixed', note: '' },
      { id: 'b', verdict: 'not_relevant', note: `See ${TOKEN}` },
      { id: 'b', verdict: 'outdated', note: '' },
      { id: 'unknown', verdict: 'acknowledged', note: '' },
    ];
    const kept = [{ id: 'b', verdict: 'not_relevant', note: 'See [redacted]' }];
    expect(await pr.propose(agent({}, { verdicts }), { itemIds: ['a', 'b'] })).toMatchObject({
      change: null,
      verdicts: kept,
    });

    const suggestions = [suggestion('s', 'a.txt', 1, 'one')];
    const result = await pr.propose(agent({}, { verdicts }), { itemIds: ['a', 'b', 's'], suggestions });
    expect(result.verdicts).toMatchObject([...kept, { id: 's', verdict: 'fixed' }]);
  });

  it("hands on the agent's failure, and is stale without running it once the branch moved or went", async () => {
    const pr = openPullRequest();
    const failure = { outcome: 'usage-limit', reason: 'Wait', resetsAt: 1, usage: USAGE };
    expect(await pr.propose(agent({ b: 'b' }, failure))).toMatchObject(failure);

    const request = pr.request();
    const edit = jest.fn();
    pr.commit('feature', { b: 'b' });
    expect(await pr.worker().proposeFix(request, edit, pr.signal)).toMatchObject({ outcome: 'stale' });
    pr.origin.deleteBranch('feature');
    expect(await pr.worker().proposeFix(request, edit, pr.signal)).toMatchObject({ outcome: 'stale' });
    expect(edit).not.toHaveBeenCalled();
  });

  it('stores text as .gitattributes says, and leaves submodules and LFS pointers alone', async () => {
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 1\n`;
    const pr = openPullRequest({ files: { 'dos.txt': 'a\r\n', 'id.txt': '$Id$\n', 'logo.png': pointer } });
    await pr.author('feature', ADD_SUBMODULE);
    pr.commit('feature', { '.gitattributes': '*.txt text eol=crlf ident\n*.png filter=lfs\n' });

    await pr.fix(agent('printf "b\\r\\n" >> dos.txt; echo b >> a.txt; cp id.txt copy; rmdir lib'));
    expect(pr.remote('diff --name-only HEAD^ HEAD')).toBe('a.txt\ncopy\ndos.txt');
    expect(['dos.txt', 'a.txt', 'copy'].map(pr.read)).toEqual(['a\nb\n', `${lines()}b\n`, '$Id$\n']);
  });
});

describe('suggestions', () => {
  it('become one commit that credits each reviewer and keeps modes, with no agent', async () => {
    const pr = openPullRequest({ files: { 'run.sh': { content: 'a\r\nb', mode: '100755' } } });
    const suggestions = [
      suggestion('1', 'a.txt', 1, 'one'),
      suggestion('2', 'a.txt', 9, 'nine'),
      suggestion('3', 'run.sh', 2, 'c', 'maintainer'),
    ];
    const { verdicts } = await pr.fix(null, { suggestions, itemIds: ['1', '2', '3'] });

    expect(verdicts.map(({ verdict }) => verdict)).toEqual(['fixed', 'fixed', 'fixed']);
    expect(pr.subjects()).toEqual(['Feature', 'Apply 3 suggestions from review']);
    expect(pr.remote('log -1 --format=%(trailers:key=Co-authored-by,valueonly) HEAD')).toBe(
      'reviewer <7+reviewer@users.noreply.github.com>\nmaintainer <7+maintainer@users.noreply.github.com>',
    );
    expect([pr.read('a.txt'), pr.read('run.sh')]).toEqual([lines({ 1: 'one', 9: 'nine' }), 'a\r\nc']);
    expect(pr.remote('ls-tree HEAD run.sh')).toMatch(/^100755/);
  });

  it('go to the agent unless their file is plain text inside the checkout', async () => {
    const outside = tempDir();
    writeFiles(outside, { file: 'mine\n' });
    const pr = openPullRequest({ files: { binary: 'a\0\n', latin1: Buffer.from('é\n', 'latin1') } });
    pr.commit('feature', { folder: { content: outside, mode: '120000' }, link: { content: 'a.txt', mode: '120000' } });
    const paths = ['binary', 'latin1', 'link', 'folder/file', 'missing', '../git/config', `${outside}/file`];
    const edit = jest.fn(async () => null);

    const result = await pr.propose(edit, {
      suggestions: paths.map((path) => suggestion(path, path, 1, 'x')),
      itemIds: paths,
    });
    expect(result).toMatchObject({ change: null, verdicts: [], usage: { runs: 0 } });
    expect(edit).toHaveBeenCalledWith(expect.objectContaining({ unappliedSuggestionIds: paths }));
    expect(readFileSync(join(outside, 'file'), 'utf8')).toBe('mine\n');
  });
});

describe('the guards', () => {
  it('refuse secrets, markers and a change too big to carry', async () => {
    const pr = openPullRequest();
    const refused = (outcome, reason) => ({ outcome, reason: expect.stringMatching(reason), usage: USAGE });
    expect(await pr.propose(agent({ '.gitattributes': '* -diff\n', b: `\0${TOKEN}` }))).toEqual(
      refused('failed', /secret .* in b\./),
    );
    expect(await pr.propose(agent({ b: '' }, { summary: 'Use swordfish' }), { secrets: ['swordfish'] })).toEqual(
      refused('failed', /commit message/),
    );
    expect(await pr.propose(agent({ b: '<<<<<<< a\n' }))).toEqual(refused('failed', /markers/));
    expect(await pr.propose(agent({ b: randomBytes(600_000) }))).toEqual(refused('blocked', /700 KB/));
  });

  it('hold suggestions and edits alike, with a bounded diff that shows no secret', async () => {
    const pr = openPullRequest({
      base: { '.github/ci.yml': lines(), 'a.test.js': `// ${TOKEN}\nexpect(a).toBe(1);\n` },
    });
    const edit = agent('mv .github/ci.yml ci.yml; seq 9000 > numbers');
    const { change } = await pr.propose(edit, { suggestions: [suggestion('s', 'a.test.js', 2, '')] });
    expect(change.holds.map(({ guard }) => guard)).toEqual(['tests-weakened', 'protected-path', 'too-large']);
    expect(change.diff.indexOf('\nLeft out: numbers')).toBeLessThanOrEqual(20_000);
    expect(change.diff).toMatch(/^diff --git a\/a.test.js.*\+3000\n.*Left out: numbers \(\d+ lines\)/s);
    expect(change.diff).toContain(' // [redacted]\n');
  });

  it('hold a fix that a person reverted or force-pushed away', async () => {
    const pr = openPullRequest();
    const edit = agent({ 'a.txt': lines({ 2: 'two' }) });
    const held = [{ guard: 'reverted-change', detail: expect.stringContaining('a.txt') }];
    const { change } = await pr.fix(edit);

    await pr.author('feature', 'git commit -q --allow-empty -m Empty; git revert --no-edit HEAD^');
    expect((await pr.propose(edit)).change.holds).toEqual(held);
    expect((await pr.propose(agent({ 'a.txt': lines({ 2: 'second' }) }))).change.holds).toEqual([]);

    await pr.author('feature', `git reset -q --hard ${change.fromSha}`);
    expect((await pr.propose(edit, { earlierChanges: change.fingerprints })).change.holds).toEqual(held);
  });
});

describe("the agent's folder", () => {
  it('lets git read, and borrows nothing from the shared cache', async () => {
    const pr = openPullRequest({ files: { 'a.txt': lines({ 1: 'one' }) } });
    let seen;
    await pr.propose(async ({ workdir, readOnlyPaths }) => {
      const output = shell(
        workdir,
        'echo x >> a.txt; git status -s; git log -1 --format=%s; git diff --name-only origin/main...; git log -p -1 | grep one',
      );
      seen = {
        output,
        readOnlyPaths,
        borrowed: readFileSync(join(workdir, '.git/objects/info/alternates'), 'utf8').trim(),
      };
      return null;
    });
    expect(seen.output).toBe(' M a.txt\nFeature\na.txt\nfeature.txt\n+one');
    expect(seen.readOnlyPaths).toEqual([seen.borrowed]);
    expect(seen.borrowed.startsWith(join(pr.cacheDir, 'work'))).toBe(true);
  });

  it('runs nothing that was left in it, and is read through no link', async () => {
    const outside = tempDir();
    writeFiles(outside, { 'src/file': 'private\n', trap: `#!/bin/sh\ntouch ${outside}/ran\n` });
    const pr = openPullRequest({ files: { 'src/file': 'public\n' }, git: { env: { PATH: '.:/usr/bin:/bin' } } });
    await pr.author('feature', ADD_SUBMODULE);

    await pr.fix(
      agent(`
      trap=${outside}/trap; chmod +x $trap; cp $trap git
      echo '* filter=x diff=x merge=x' > .gitattributes
      rm -r src; ln -s ${outside}/src src
      for folder in lib nested .; do (
        git init -q $folder; cd $folder; echo a > file; git add file; git commit -qm Own; echo b > file
        for hook in pre-commit post-index-change reference-transaction pre-push; do cp $trap .git/hooks/$hook; done
        for key in core.fsmonitor filter.x.clean diff.x.textconv diff.external; do git config $key $trap; done
      ) done
      mkdir -p .git/locked/in; chmod 500 .git/locked`),
    );

    expect(readdirSync(outside)).toEqual(['src', 'trap']);
    expect(pr.remote('diff --name-status HEAD^ HEAD')).toBe('A\t.gitattributes\nA\tfile\nA\tgit\nA\tsrc\nD\tsrc/file');
    expect(pr.read('src')).toBe(`${outside}/src`);
    expect(readdirSync(join(pr.cacheDir, 'work'))).toEqual([]);
  });

  it('may swap files and folders, but fails the attempt when it is gone or holds what git cannot store', async () => {
    const pr = openPullRequest({ files: { 'src/file': 'a\n' } });
    for (const script of ['rm a.txt; mkfifo a.txt', 'folder=$PWD; mv $folder $folder.old; ln -s $folder.old $folder']) {
      expect(await pr.propose(agent(script))).toMatchObject({ outcome: 'failed', usage: USAGE });
    }
    await pr.fix(agent('rm -r a.txt src; mkdir a.txt; echo a > a.txt/inner; echo b > src'));
    expect(pr.remote('ls-tree -r --name-only HEAD')).toBe('a.txt/inner\nfeature.txt\nsrc');
  });
});
