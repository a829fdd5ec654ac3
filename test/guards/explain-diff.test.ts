import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { judgeDiff } from '../../cli/diffs/explain-diff.ts';
import { readPatch } from '../../core/change/guards/patch.ts';
import { runCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';

const env = cleanEnv();
const home = env['HOME'];
const git = (...args) =>
  execFileSync('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.com', ...args], { cwd: home, env }).toString();
function commit(files) {
  for (const [path, text] of Object.entries(files)) writeFileSync(join(home, path), text);
  git('add', '-A');
  git('commit', '-qm', 'Change\n\n- a point\n+ another');
}

const PATH = 'café cart.test.js';
git('init', '-q');
commit({ [PATH]: "it('adds', () => {\n\n  expect(a).toBe(1);\n});\n", 'logo.png': '\0a' });
commit({ [PATH]: "it.skip('adds', () => {\n\n  expect(a).toBe(1);\n});\n", 'logo.png': '\0b' });
const DIFF = git('diff', 'HEAD~');
const oneLine = (path, line) => `diff --git a/${path} b/${path}\n@@ -0,0 +1 @@\n+${line}\n`;

const judge = (text) => judgeDiff(readPatch(text), { protectedPaths: ['.github/**'], maxChangedLines: 1000 });
const explain = (input, ...args) => runCli(['explain-diff', '-', '--format=json', ...args], { env, input });

describe('a saved diff', () => {
  it.each([
    ['git show', git('show')],
    ['a mail', git('format-patch', '-1', '--stdout')],
    ['colours', git('diff', '--color=always', 'HEAD~')],
    ['no prefixes', git('diff', '--no-prefix', 'HEAD~')],
    ['no context', git('diff', '-U0', 'HEAD~')],
    ['CRLF', DIFF.replaceAll('\n', '\r\n')],
    ['stripped line ends', DIFF.replace(/ +$/gm, '')],
  ])('is read with %s', async (_, text) => {
    expect(await judge(text)).toMatchObject({ verdict: 'hold', findings: [{ guard: 'tests-weakened', path: PATH }] });
  });

  it.each([
    [DIFF.slice(0, DIFF.indexOf('  expect')), /line \d+: a hunk is cut short/],
    [DIFF.slice(0, DIFF.indexOf('@@')), /line 1: a file has no hunk/],
    [DIFF.replace('@@ -1,4', '@@ -x'), /header cannot be read/],
    [`${oneLine('a', 'b')}+c\n`, /longer than its header/],
    ['diff --cc a\n@@@ -1 -1 +1 @@@\n', /combined diff/],
    ['Dear reader', /not a diff/],
  ])('is refused when damaged (%#)', (text, message) => {
    expect(() => readPatch(text)).toThrow(message);
  });

  it.each([
    ['pass', oneLine('a.js', 'run();'), []],
    ['hold', oneLine('.github/ci.yml', 'on: push'), ['protected-path']],
    ['refuse', oneLine('a.js', `ghp_${'a1B2'.repeat(9)}`), ['secret']],
  ])('gets the verdict %s', async (verdict, text, guards) => {
    expect(await judge(text)).toMatchObject({ verdict, findings: guards.map((guard) => ({ guard })) });
  });

  it('gets a verdict whatever its code is', async () => {
    const pieces = [
      ...'(){}[]"\'`,\\ \t!<#'.split(''),
      '/*',
      'if ',
      'assert ',
      'it.skip',
      'skip',
      '#if ',
      '#else',
      '||',
      'catch',
      '1',
    ];
    const line = fc.tuple(fc.constantFrom('+', '-', ' '), fc.string({ unit: fc.constantFrom(...pieces) }));
    const paths = fc.constantFrom('a.test.js', 'test_a.py', 'a.rs', 'a_test.cc', 'ATest.kt', 'Makefile', 'tox.ini');
    const property = fc.asyncProperty(paths, fc.array(line, { minLength: 1 }), async (path, lines) => {
      const size = (other) => lines.filter(([sign]) => sign !== other).length;
      const hunk = [`@@ -1,${size('+')} +1,${size('-')} @@`, ...lines.map((parts) => parts.join(''))];
      expect(['pass', 'flag', 'hold']).toContain(
        (await judge(`diff --git a/${path} b/${path}\n${hunk.join('\n')}\n`)).verdict,
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('explain-diff', () => {
  it('judges what PowerShell saved, with no token', async () => {
    const { code, stdout } = await explain(Buffer.from(`\ufeff${DIFF}`, 'utf16le'));
    const finding = { guard: 'tests-weakened', path: PATH, detail: `${PATH}: tests are skipped`, verdict: 'hold' };
    expect([code, JSON.parse(stdout)]).toEqual([0, { verdict: 'hold', findings: [finding] }]);
  });

  it('holds a silenced checker only when told that it failed', async () => {
    const input = oneLine('a.py', 'import os  # noqa');
    const runs = await Promise.all([explain(input), explain(input, '--failed=ruff')]);
    expect(runs.map(({ stdout }) => JSON.parse(stdout).verdict)).toEqual(['flag', 'hold']);
  });

  it('names the limit for a diff that is too large', async () => {
    const stderr = expect.stringContaining('the limit is 5 MB and 50,000 lines');
    expect(await explain(DIFF + ' \n'.repeat(50_000))).toMatchObject({ code: 1, stdout: '', stderr });
  });
});
