import { execFile, execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from '@jest/globals';
import { readCommitlint } from '../../core/change/house/commitlint.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';
import { messageFor, rulesFor } from './support.ts';

const CONVENTIONAL = ['feat: add a cart', 'fix(api): close the pool', 'docs: say how', 'test: cover it'];
const SCOPED = ['fix(api): close it', 'feat(cart): add it', 'fix(api): open it'];
const PLAIN = ['Add a cart', 'Close the pool', 'Say how', 'Cover it'];
const tickets = (form) => [1, 2, 3].map((number) => form.replace('%', `SHOP-${number}`));
const onTicket = { head: { name: 'ann/shop-42-totals' } };

describe('a subject', () => {
  it.each([
    ['Round totals.', { base: CONVENTIONAL }, 'fix: round totals'],
    ['Feat(api)!: Round totals', { base: CONVENTIONAL }, 'feat(api): round totals'],
    ['perf(unheard): round totals', { base: CONVENTIONAL }, 'fix: round totals'],
    ['API totals are rounded', { base: CONVENTIONAL }, 'fix: API totals are rounded'],
    ['#12 is mended', { base: CONVENTIONAL }, 'fix: see #12 is mended'],
    ['Round totals', { base: SCOPED }, 'fix(cart): round totals'],
    ['Round totals', { base: ['feat: add a', 'feat: add b', 'chore: tidy'] }, 'fix: round totals'],
    ['round totals', { base: ['Fix: Add a', 'Feat: Add b', 'Fix: Add c'] }, 'Fix: Round totals'],
    ['Round totals', { branch: CONVENTIONAL, base: ['Initial commit'] }, 'fix: round totals'],
    ['fix(cart): round totals', { base: PLAIN }, 'Round totals'],
    ['fix: round totals', { base: [] }, 'fix: round totals'],
    ['Round totals', { base: PLAIN, commits: { style: 'conventional' } }, 'fix: round totals'],
    ['fix: Round totals', { base: CONVENTIONAL, commits: { style: 'plain' } }, 'Round totals'],
    ['fix: round totals', { base: CONVENTIONAL, commits: { style: 'plain' } }, 'Round totals'],
    ['Round totals', { base: ['cart: add it', 'net/http: close it', 'ci: run it', 'all: tidy'] }, 'cart: round totals'],
    ['Round totals', { base: tickets('%: Add it'), ...onTicket }, 'SHOP-42: Round totals'],
    ['SHOP-9: Round totals', { base: tickets('[%] Add it'), title: 'SHOP-42 Totals' }, '[SHOP-42] Round totals'],
    ['Round totals', { base: tickets('% Add it'), branch: ['PAY-5 Start'] }, 'PAY-5 Round totals'],
    ['Round totals', { base: tickets('fix(%): add it'), ...onTicket }, 'fix(SHOP-42): round totals'],
    ['Round totals', { base: tickets('fix: % add it'), ...onTicket }, 'fix: SHOP-42 round totals'],
    ['Round totals', { base: tickets('[%] fix: add it'), ...onTicket }, '[SHOP-42] fix: round totals'],
    ['Round totals', { base: tickets('Add it (%)'), ...onTicket }, 'Round totals (SHOP-42)'],
    ['Round totals', { base: tickets('%: Add it'), title: 'Read UTF-8' }, 'Round totals'],
    [
      'Round totals',
      { base: [...PLAIN, ...Array(20).fill({ message: 'chore: bump', author: 'renovate[bot] <a@b>' })] },
      'Round totals',
    ],
  ])('%j in %j is %j', (summary, repository, subject) => {
    expect(messageFor(summary, repository).split('\n')[0]).toBe(subject);
  });

  it('is typed by its files, and cut to the length in use with nothing lost', () => {
    expect(messageFor('Say more', { base: CONVENTIONAL }, ['docs/a.md'])).toMatch(/^docs: say more\n/);
    const summary = 'Round every total to whole cents before the tax is added to it';
    expect(messageFor(summary, { base: [...PLAIN, ...PLAIN, ...PLAIN] })).toMatch(
      `Round every total to whole cents before the tax is\n\n${summary}\n\n`,
    );
  });

  it('closes no issue, skips no CI, forges no trailer and orders no major release', () => {
    const summary = 'Fixes #1 [skip ci]\n\nBREAKING CHANGE: all\nSigned-off-by: A <a@b>';
    expect(messageFor(summary, { base: CONVENTIONAL })).toMatch(
      /^fix: fixes issue #1 \(skip ci\)\n\nBreaking change: all\nSigned-off-by - A <a@b>\n\nShepherd-Head: a+\n$/,
    );
  });
});

describe('the real commitlint', () => {
  const SUMMARIES = [
    'Apply a suggestion from review',
    'Mend it.',
    'API returns JSON',
    'WIP(Everything)!: FIX ALL THE THINGS...',
    'feat(web): Élan\nstraight into the body',
    'Fixes #12',
    'fix: #12',
    'Note: 3 tests failed',
    '',
    `${'Very long words '.repeat(20)}\n\n${'and a long body '.repeat(20)}https://example.com/${'x'.repeat(150)}`,
  ];

  /** What it says against the messages. */
  async function lint(name, config, messages) {
    const options = { cwd: tempDir(), env: cleanEnv({ GIT_AUTHOR_NAME: 'a', GIT_COMMITTER_NAME: 'a', EMAIL: 'a@b' }) };
    symlinkSync(resolve('node_modules'), join(options.cwd, 'node_modules'));
    writeFileSync(join(options.cwd, name), config);
    execFileSync('git', ['init', '-q'], options);
    for (const input of ['Start', ...messages])
      execFileSync('git', ['commit', '-q', '--allow-empty', '-F-'], { ...options, input });
    const args = ['node_modules/@commitlint/cli/cli.js', '--from', `HEAD~${messages.length}`];
    return promisify(execFile)(process.execPath, args, options).then(
      () => '',
      (error) => error.stdout + error.stderr,
    );
  }

  const STOCK = '{"extends": ["@commitlint/config-conventional"]}';
  it.concurrent('rejects what the agent wrote', async () => {
    expect(await lint('.commitlintrc.json', STOCK, ['Mend it.'])).toMatch(/type-empty/);
  });

  it.concurrent.each([
    ['package.json', `{"commitlint": ${STOCK}}`],
    [
      'commitlint.config.mjs',
      `const TYPES = ['patch', "feature"]; // 'header-max-length': [2, 'always', 500]
      export default { extends: ['@commitlint/config-conventional'], rules: {
        'type-enum': [2, 'always', [...TYPES, 'tidy']], 'scope-enum': [2, 'always', ['api', /* 'web', */ 'cart']],
        'subject-case': [2, 'always', 'lower-case'], 'scope-empty': [2, 'never'], 'header-max-length': [2, 'always', 44], 'body-max-line-length': [2, 'always', 60],
        'signed-off-by': [2, 'always', 'Signed-off-by:'] } };`,
    ],
    [
      '.commitlintrc.yml',
      `extends: '@commitlint/config-conventional'\nrules:\n  type-enum:\n    - 2\n    - always\n    - - bug # the usual\n      - task\n` +
        '  subject-case: [2, always, sentence-case]\n  subject-max-length: [2, always, 30]\n  scope-empty: [2, always]\n' +
        '  body-empty: [2, never]\n  references-empty: [2, never]\n',
    ],
  ])('accepts every message under %s', async (name, config) => {
    const repository = { base: PLAIN, files: { [name]: config }, commits: { signOff: true } };
    expect(
      await lint(
        name,
        config,
        SUMMARIES.map((summary) => messageFor(summary, repository)),
      ),
    ).toBe('');
  });
});

describe('a commitlint config', () => {
  it('is never run, and leaves what it computes to the history', () => {
    const config = "process.exit(1); module.exports = { rules: { 'scope-enum': [2, 'always', list('packages')] } }";
    expect(messageFor('Go', { base: SCOPED, files: { '.commitlintrc.js': config } })).toMatch(/^fix\(cart\): go\n/);
  });

  it('is absent from a package.json without one, and can turn a rule off', () => {
    expect([
      readCommitlint({ 'package.json': '{"name":"commitlint"}' }),
      readCommitlint({ 'package.json': '{' }),
    ]).toEqual([null, null]);
    const rules = readCommitlint({ '.commitlintrc': 'extends: [config-conventional]\nrules: { subject-case: [0] }' });
    expect(Object.keys(rules)).toEqual(['type-enum', 'header-max-length', 'body-max-line-length']);
  });
});

describe('a sign-off', () => {
  const signed = Array(4).fill('Add it\n\nSigned-off-by: Ann <ann@example.com>');
  it.each([
    [{ checks: ['DCO'] }, true],
    [{ checks: ['ci / dco-check'], viewer: 'app[bot]' }, true],
    [{ checks: ['Check sign-off'] }, true],
    [{ base: signed }, true],
    [{ files: { '.commitlintrc': "rules: { trailer-exists: [2, always, 'Signed-off-by:'] }" } }, true],
    [{ checks: ['DCO'], viewer: 'app[bot]' }, false],
    [{ checks: ['hardcoded', 'QA sign-off'], base: [...PLAIN, ...signed] }, false],
  ])('in %j is needed: %j, and never added unasked', (repository, isNeeded) => {
    expect(rulesFor(repository).signOffDemand !== null).toBe(isNeeded);
    expect(messageFor('Go', repository)).not.toContain('Signed-off-by');
  });
});
