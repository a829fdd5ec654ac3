// No test here is timed. A matcher that backtracked would never finish them.
import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { parseRepositoryConfig } from '../../config/repository.ts';
import { diagnoseLog } from '../../core/ci/diagnosis/diagnose.ts';
import { nameGlobs, pathGlobs } from '../../core/basics/patterns.ts';

const LARGE_PATTERN = 'x(?:[ab]?){600}a[ab]{500}c';

const parse = (config: object) => parseRepositoryConfig(Buffer.from(JSON.stringify(config)), 'config');

async function diagnose(infraPatterns: string[], lines: string[]) {
  const { layer } = await parse({ checks: { infraPatterns } });
  async function* log() {
    yield Buffer.from(lines.join('\n'));
  }
  return diagnoseLog(log(), {}, { ...DEFAULT_SETTINGS.checks, ...layer.checks });
}

it('runs patterns and globs that would make a backtracking matcher hang', async () => {
  const text = `${'a'.repeat(200)}!`;
  expect(await diagnose(['^(a+)+$', '(a|aa)+!'], [text])).toMatchObject({ kind: 'infrastructure' });
  for (const globs of [nameGlobs, pathGlobs]) {
    expect(globs([`${'*a'.repeat(90)}b`])(text)).toBe(false);
    expect(globs([`${'**a'.repeat(60)}!`])(text)).toBe(true);
  }
});

it('leaves all patterns out, and says so, when they are too much work for a log', async () => {
  const patterns = [...Array(4).fill(LARGE_PATTERN), 'busy'];
  const lines = Array(30).fill(`busy ${'z'.repeat(590)}`);
  expect(await diagnose(patterns, lines.slice(0, 2))).toMatchObject({ kind: 'infrastructure' });
  expect(await diagnose(patterns, lines)).toMatchObject({
    kind: 'actionable',
    reason: expect.stringContaining('the configured patterns were left out'),
  });
});

it.each([
  [{ checks: { timeoutPatterns: Array(200).fill(LARGE_PATTERN) } }, /timeoutPatterns.*Only the first 5 fit/],
  [{ ignoreChecks: Array(21).fill('*?'.repeat(100)) }, /ignoreChecks.*4000 characters/],
  [{ guards: { protectedPaths: Array(21).fill('*?'.repeat(100)) } }, /protectedPaths.*4000 characters/],
])('refuses a list that is too large as a whole (%#)', (config, message) =>
  expect(parse(config)).rejects.toThrow(message),
);

it('matches a name as the plain reading of its glob does', () => {
  const textOf = (...units: string[]) => fc.array(fc.constantFrom(...units), { maxLength: 7 });
  const fits = ([unit, ...glob]: string[], name: string[]): boolean => {
    if (unit === '*') return fits(glob, name) || (name.length > 0 && fits([unit, ...glob], name.slice(1)));
    if (!unit || !name[0]) return unit === name[0];
    return (unit === '?' || unit === name[0].toLowerCase()) && fits(glob, name.slice(1));
  };
  const verdicts = new Set();
  const globs = textOf('*', '*', '*', '?', 'a', '1', '.', '(', '\\', '/', '🐑');
  const property = fc.property(globs, textOf('a', 'A', '1', '.', '(', '\\', '/', '🐑', '\n'), (glob, name) => {
    verdicts.add(fits(glob, name));
    return nameGlobs([glob.join('')])(name.join('')) === fits(glob, name);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(verdicts.size).toBe(2);
});
