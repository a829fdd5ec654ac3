import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, jest } from '@jest/globals';
import { agent, lines, MERGE, openPullRequest, REBASE, shell, suggestion } from './support.ts';

const verdict = (verdict) => ({ summary: 'Resolve', verdicts: [{ id: 'conflict', verdict, note: '' }] });
const parentsOf = (pr) => pr.remote('log -1 --format=%P HEAD').split(' ');

describe('a clean update', () => {
  it('rebases with authors and messages, without what the base has, and is safe to repeat', async () => {
    const pr = openPullRequest();
    pr.commit('feature', { shared: 'shared\n' }, 'Also on main');
    pr.commit('feature', { 'a.txt': lines({ 1: 'one' }) }, '#1 stays\n\n# So does this');
    pr.commit('feature', {}, 'Empty');
    const base = pr.commit('main', { shared: 'shared\n', 'a.txt': lines({ 20: 'twenty' }) }, 'Base');
    const branch = pr.branch();

    const result = await pr.update(REBASE, branch);
    expect(result).toEqual({ outcome: 'pushed', sha: pr.head() });
    expect(pr.remote(`log --reverse --format=%an/%cn%x20%s%x20%b ${base}..HEAD`).split(/\s*\n/)).toEqual([
      'author/pr-shepherd Feature',
      'author/pr-shepherd #1 stays # So does this',
      'author/pr-shepherd Empty',
    ]);
    expect(pr.read('a.txt')).toBe(lines({ 1: 'one', 20: 'twenty' }));
    expect(await pr.update(REBASE)).toEqual({ outcome: 'up-to-date' });

    pr.commit('main', { later: 'later\n' });
    expect(await pr.update(REBASE, branch)).toEqual(result);
    expect(pr.head()).toBe(result.sha);
  });

  it("merges, and does not take a person's push under the same name for its own", async () => {
    const pr = openPullRequest();
    const base = pr.commit('main', { b: 'b\n' });
    const branch = pr.branch({ committer: { name: 'author', email: 'author@example.com' } });
    const result = await pr.update(MERGE, branch);
    expect(parentsOf(pr)).toEqual([branch.headSha, base]);
    expect(await pr.update(MERGE, branch)).toEqual(result);

    await pr.author('feature', 'git commit -q --amend -m Mine');
    expect(await pr.update(MERGE, branch)).toEqual({ outcome: 'stale' });
    expect(pr.pushes()).toHaveLength(1);
  });

  it.each([
    [
      'holds merges of the base',
      (pr) => pr.commit('main', { b: 'b\n' }) && pr.author('feature', 'git merge -q --no-edit origin/main'),
    ],
    ['would be left with no commit', (pr) => pr.commit('main', { 'feature.txt': 'feature\n' })],
  ])('merges instead of rebasing a branch that %s', async (_, prepare) => {
    const pr = openPullRequest();
    await prepare(pr);
    const expected = [pr.head(), pr.commit('main', { c: 'c\n' })];
    await pr.update(REBASE);
    expect(parentsOf(pr)).toEqual(expected);
  });

  it('merges a branch and a base that have merged each other', async () => {
    const pr = openPullRequest({ files: { 'a.txt': lines({ 1: 'one' }) } });
    pr.commit('main', { 'a.txt': lines({ 10: 'ten' }) });
    await pr.author('feature', 'git merge -q --no-edit origin/main');
    await pr.author('main', 'git merge -q --no-edit origin/feature^');
    pr.commit('main', { 'a.txt': lines({ 1: 'one', 10: 'ten', 20: 'twenty' }) });
    await pr.update(MERGE);
    expect(pr.read('a.txt')).toBe(lines({ 1: 'one', 10: 'ten', 20: 'twenty' }));
  });

  it("keeps the base's and the author's work out of the guards and the bundle, also for a fork", async () => {
    const pr = openPullRequest({
      fork: true,
      base: { 'a.test.js': "it('a', f);\n" },
      files: { big: randomBytes(800_000) },
    });
    pr.commit('feature', { big: null, '.github/mine.yml': 'a\n' }, 'Shrink');
    pr.commit('main', { 'a.test.js': null, passing: randomBytes(800_000) }, 'Grow');
    const base = pr.commit('main', { passing: null, '.github/ci.yml': 'a\n' }, 'Base');

    const { change, verdicts } = await pr.fix(agent({ b: 'b\n' }), { update: REBASE });
    expect(change).toMatchObject({ baseSha: base, holds: [] });
    expect(change.bundle.length).toBeLessThan(3000);
    expect(verdicts.map(({ id }) => id)).toEqual(['check', 'conflict']);
    expect(pr.subjects()).toEqual(['Grow', 'Base', 'Feature', 'Shrink', 'Fix it']);
    expect(pr.upstream.branches()).toEqual(['main']);
  });
});

describe('a stack whose parent was squash-merged', () => {
  function openStack() {
    const pr = openPullRequest({ files: { 'a.txt': lines({ 1: 'draft' }) } });
    const parent = pr.commit('feature', { 'a.txt': lines({ 1: 'parent' }) }, 'Parent');
    pr.commit('feature', { 'a.txt': lines({ 1: 'child' }) }, 'Child');
    return {
      pr,
      parent,
      squash: (more = {}) =>
        pr.commit('main', { 'a.txt': lines({ 1: 'parent' }), 'feature.txt': 'feature\n', ...more }, 'Squash'),
    };
  }

  it.each(['rebase', 'merge'])("moves only the child's commits when the method is %s", async (method) => {
    const { pr, parent, squash } = openStack();
    squash();
    await pr.update({ method, dropThrough: parent });
    expect(pr.subjects()).toEqual(['Squash', 'Child']);
    expect(pr.read('a.txt')).toBe(lines({ 1: 'child' }));
  });

  it('does so when the child had merged the base, and the parent went on without it', async () => {
    const { pr, parent, squash } = openStack();
    pr.commit('main', { b: 'b\n' }, 'Base');
    await pr.author(
      'feature',
      'git merge -q --no-commit origin/main; echo merged > c; git add c; git commit -qm Merge',
    );
    await pr.author('feature', `git push -q origin ${parent}:refs/heads/parent`);
    const last = pr.upstream.pushToBase({ branch: 'parent', files: { d: 'd\n' } });
    pr.upstream.deleteBranch('parent');
    squash({ d: 'd\n' });

    await pr.update({ method: 'rebase', dropThrough: last });
    expect(pr.subjects()).toEqual(['Base', 'Squash', 'Child', 'Reconcile with main']);
    expect(['a.txt', 'b', 'c', 'd'].map(pr.read)).toEqual([lines({ 1: 'child' }), 'b\n', 'merged\n', 'd\n']);
  });

  it("reports a conflict when the parent's commit is unknown", async () => {
    const { pr, squash } = openStack();
    squash();
    expect(await pr.update({ method: 'rebase', dropThrough: 'f'.repeat(40) })).toEqual({
      outcome: 'conflict',
      paths: ['a.txt'],
    });
  });
});

describe('a conflict', () => {
  function openConflict() {
    const pr = openPullRequest({ files: { 'a.txt': lines({ 1: 'first' }) } });
    pr.commit('feature', { 'a.txt': lines({ 1: 'second', 10: 'ten' }) }, 'Second');
    return { pr, base: pr.commit('main', { 'a.txt': lines({ 1: 'base', 10: 'base', 20: 'twenty' }) }, 'Base') };
  }
  const resolved = lines({ 1: 'both', 10: 'both', 20: 'twenty' });

  it.each([
    [REBASE, ['Base', 'Feature', 'Second', 'Resolve']],
    [MERGE, ['Feature', 'Second', 'Merge main into feature']],
  ])('in several commits takes one agent run with %j', async (update, subjects) => {
    const { pr, base } = openConflict();
    const edit = jest.fn(async (checkout) => {
      expect(checkout.conflicts).toEqual(['a.txt']);
      expect(shell(checkout.workdir, 'git status -s')).toBe('UU a.txt');
      return agent({ 'a.txt': resolved }, verdict('fixed'))(checkout);
    });
    expect(await pr.fix(edit, { update })).toMatchObject({ change: { baseSha: base, holds: [] }, ...verdict('fixed') });
    expect(edit).toHaveBeenCalledTimes(1);
    expect([pr.subjects(), pr.read('a.txt')]).toEqual([subjects, resolved]);
    expect(pr.remote('log -p HEAD')).not.toContain('<<<<<<<');
  });

  it('is never pushed unresolved', async () => {
    const { pr } = openConflict();
    const before = pr.head();
    const update = REBASE;
    expect(await pr.update(update)).toEqual({ outcome: 'conflict', paths: ['a.txt'] });
    expect(await pr.propose(agent({}, verdict('fixed')), { update })).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(/markers in a.txt/),
    });
    expect(await pr.propose(agent({ b: 'b' }, verdict('needs_human')), { update })).toMatchObject({
      change: null,
      ...verdict('needs_human'),
    });
    expect(pr.head()).toBe(before);

    const { change, verdicts } = await pr.fix(null, {
      update,
      suggestions: [suggestion('s', 'feature.txt', 1, 'better')],
    });
    expect([change.baseSha, verdicts, parentsOf(pr)]).toEqual([null, [], [before]]);
  });

  it('over a deleted or binary file needs a choice', async () => {
    const pr = openPullRequest({
      base: { kept: 'a\n', dropped: 'b\n', logo: '\0a' },
      files: { kept: 'ours\n', dropped: null, logo: '\0ours' },
    });
    pr.commit('main', { kept: null, dropped: 'theirs\n', logo: '\0theirs' }, 'Base');
    const untouched = await pr.propose(agent({}, verdict('fixed')), { update: REBASE });
    expect(untouched.reason).toMatch(/markers in dropped, kept, logo/);

    await pr.fix(
      async (checkout) => {
        expect(readFileSync(join(checkout.workdir, 'kept'), 'utf8')).toBe(
          '<<<<<<< this branch\nours\n|||||||\n=======\n>>>>>>> the base, which has no such file\n',
        );
        return agent(
          'echo ours > kept; rm dropped; take=$(grep -o "git cat-file.*" logo | tail -1); $take > logo',
          verdict('fixed'),
        )(checkout);
      },
      { update: REBASE },
    );
    expect(pr.subjects()).toEqual(['Base', 'Feature', 'Resolve']);
    expect(pr.remote('ls-tree --name-only HEAD')).toBe('a.txt\nfeature.txt\nkept\nlogo');
    expect([pr.read('kept'), pr.read('logo')]).toEqual(['ours\n', '\0theirs']);
  });

  it('over a submodule goes to a person without an agent run', async () => {
    const pr = openPullRequest();
    const point = (on, digit) =>
      pr.author(on, `git update-index --add --cacheinfo 160000,${digit.repeat(40)},lib; git commit -qm Submodule`);
    await point('feature', '1');
    await point('main', '2');
    const edit = jest.fn();
    expect(await pr.propose(edit, { update: REBASE })).toMatchObject({
      outcome: 'blocked',
      reason: expect.stringMatching(/submodule lib/),
    });
    expect(edit).not.toHaveBeenCalled();
  });
});
