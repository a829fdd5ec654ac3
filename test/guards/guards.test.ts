import { describe, expect, it } from '@jest/globals';
import { parseDiff } from '../../core/change/guards/diff.ts';
import { findHolds, findRefusal } from '../../core/change/guards/index.ts';
import { readConflict } from '../../core/change/guards/conflict-markers.ts';
import { commitMessage } from '../../core/change/guards/message.ts';
import { fingerprintsOf } from '../../core/change/guards/reverts.ts';
import { secretScanner } from '../../core/change/guards/secrets.ts';
import { DELETED, diffOf } from './support.ts';

const TOKEN = `ghp_${'a1B2'.repeat(9)}`;
const RULES = { protectedPaths: ['.github/workflows/**'], maxChangedLines: 10, history: [], earlierChanges: [] };

const refusal = (files, rest = {}) =>
  findRefusal({ files, conflicts: [], message: '', ...rest }, secretScanner(['hunter2-hunter2', 'true', '']))?.detail ??
  null;
const holds = (files, rules = {}) =>
  findHolds({ files, conflicts: [], message: '' }, { ...RULES, ...rules }).map(({ guard }) => guard);

describe('reading a diff', () => {
  it('reads names with spaces, quotes and control characters', () => {
    const patch = 'diff --git a/x b/y z b/x b/y z\nold mode 100644\ndiff --git "a/é\\"\\n\\001" "b/é\\"\\n\\001"\n';
    expect(parseDiff(patch).map(({ path }) => path)).toEqual(['x b/y z', 'é"\n\u0001']);
  });

  it('takes no content for a header', () => {
    const lines = ['--- a/other', '+++ b/other', '+\rdiff --git a/c b/c', '\\ No newline at end of file'];
    expect(diffOf('a', lines)).toMatchObject([
      { path: 'a', edits: [{ removed: ['-- a/other'], added: ['++ b/other', '\rdiff --git a/c b/c'] }] },
    ]);
  });
});

describe('refusals', () => {
  it.each([
    ['an added line', diffOf('a', [`+key = ${TOKEN}`]), ''],
    ['a known value', diffOf('a', ['+password: hunter2-hunter2']), ''],
    ['UTF-16 text', diffOf('a', [`+${TOKEN.replace(/./g, '$&\0')}`]), ''],
    ['a file name', diffOf(`a => ${TOKEN}`, []), ''],
    ['the message', [], `Use ${TOKEN}`],
  ])('finds a secret in %s without quoting it', (_, files, message) => {
    expect(refusal(files, { message })).toMatch(/has a secret/);
    expect(refusal(files, { message })).not.toMatch(/ghp_|hunter2/);
  });

  it('lets a secret be removed, and takes no short value for one', () => {
    expect(refusal(diffOf('a', [`-${TOKEN}`, '+enabled = true']))).toBeNull();
  });

  it('refuses new conflict markers, but not an underlined heading', () => {
    expect(refusal(diffOf('a', ['+>>>>>>> main']))).toMatch(/markers in a/);
    expect(refusal(diffOf('a', ['+Heading', '+=======']))).toBeNull();
  });

  it('refuses a conflict with any one marker left, also in a renamed file', () => {
    const markers = ['<<<<<<< a\r', '||||||| b\r', '=======\r', '>>>>>>> c\r'];
    const conflicts = [readConflict('a', markers.join('\n'))];
    const keeping = (kept) =>
      diffOf(
        'a => b',
        markers.map((line) => (line === kept ? ' ' : '-') + line),
      );
    for (const kept of markers) expect(refusal(keeping(kept), { conflicts })).toMatch(/markers in a/);
    expect(refusal(keeping(null), { conflicts })).toBeNull();
  });

  it('refuses to overwrite an LFS pointer, which may be deleted', () => {
    const pointer = `-oid sha256:${'a'.repeat(64)}`;
    expect(refusal(diffOf('logo.png', [pointer, '+PNG']))).toMatch(/LFS/);
    expect(refusal(diffOf('logo.png', [pointer], DELETED))).toBeNull();
  });
});

describe('holds', () => {
  it('protects both sides of a rename', () => {
    expect(holds(diffOf('.github/workflows/ci.yml => ci.yml', []))).toEqual(['protected-path']);
    expect(holds(diffOf('ci.yml => .github/workflows/ci.yml', []))).toEqual(['protected-path']);
    expect(holds(diffOf('docs/.github/workflows/ci.yml', ['+a']))).toEqual([]);
  });

  it('counts added and removed lines of text', () => {
    expect(holds(diffOf('a', Array(10).fill('+a')))).toEqual([]);
    expect(holds(diffOf('a', ['-b', ...Array(10).fill('+a')]))).toEqual(['too-large']);
    expect(holds(diffOf('a', Array(11).fill('+\0')))).toEqual([]);
  });
});

describe('a change that was undone', () => {
  const change = diffOf('a', ['-limit = 1', '+limit = 2']);
  const undo = diffOf('a', ['-limit = 2', '+limit = 1']);
  const ours = (files) => ({ ours: true, files });
  const theirs = (files) => ({ ours: false, files });
  const history = [ours(change), theirs(undo)];

  it('is held when it comes back, also indented or with a comment', () => {
    expect(holds(change, { history })).toEqual(['reverted-change']);
    expect(holds(diffOf('a', ['-limit = 1', '+# Two is enough', '+  limit=2']), { history })).toEqual([
      'reverted-change',
    ]);
  });

  it('is held when it was a deletion', () => {
    const deletion = diffOf('a', ['-check()']);
    expect(holds(deletion, { history: [ours(deletion), theirs(diffOf('a', ['+check()']))] })).toEqual([
      'reverted-change',
    ]);
  });

  it('is held when a force push dropped it', () => {
    expect(holds(change, { earlierChanges: fingerprintsOf(change) })).toEqual(['reverted-change']);
  });

  it.each([
    ['another fix of that line', diffOf('a', ['-limit = 1', '+limit = 3']), history],
    ['the same in another file', diffOf('b', ['-limit = 1', '+limit = 2']), history],
    ['a line that recurs in new code', diffOf('a', ['+def f():', '+  limit = 2', '+  return limit']), history],
    ['what we undid ourselves', change, [ours(change), ours(undo)]],
    ['the same edit elsewhere while the first stands', change, [ours(change)]],
    ['what the person then put back', change, [...history, theirs(change)]],
  ])('does not hold %s', (_, files, history) => {
    expect(holds(files, { history, earlierChanges: fingerprintsOf(change) })).toEqual([]);
  });

  it('is known by at most 50 fingerprints, however large', () => {
    const large = diffOf(
      'a',
      Array.from({ length: 500 }, (_, index) => `+line ${index}`),
    );
    expect(fingerprintsOf(large)).toHaveLength(50);
    expect(holds(large, { maxChangedLines: 500, earlierChanges: fingerprintsOf(large) })).toEqual(['reverted-change']);
  });
});

describe('a commit message', () => {
  it.each([
    ['fix: round totals\n\nNote: see #12.', 'fix: round totals\n\nNote: see #12.'],
    ['Fixes #1, closes: a/b#2, resolved GH-3', 'Fixes issue #1, closes issue a/b#2, resolved issue GH-3'],
    ['Fix\nhttps://github.com/a/b/issues/1', 'Fix issue https://github.com/a/b/issues/1'],
    ['Go [skip ci] [CI SKIP] [no ci] [skip actions]', 'Go (skip ci) (CI SKIP) (no ci) (skip actions)'],
    ['Go [sk\u0000ip ci]', 'Go (skip ci)'],
    [
      'Go\n\nShepherd-Head: x\nCo-authored-by: A <a@b>\nskip-checks:true',
      'Go\n\nShepherd-Head - x\nCo-authored-by - A <a@b>\nskip-checks -true',
    ],
    [' \n', 'Address feedback'],
    ['a'.repeat(80), `${'a'.repeat(71)}…\n\n${'a'.repeat(80)}`],
  ])('writes %j as %j', (summary, text) => {
    expect(commitMessage(summary, 'abc')).toBe(`${text}\n\nShepherd-Head: abc\n`);
  });

  it("keeps a reviewer's name from skipping CI", () => {
    expect(commitMessage('Go', 'abc', ['Co-authored-by: [skip ci] <a@b>'])).toBe(
      'Go\n\nCo-authored-by: (skip ci) <a@b>\nShepherd-Head: abc\n',
    );
  });
});
