import { describe, expect, it } from '@jest/globals';
import { findWeakenings, weigh } from '../../core/change/guards/weigh.ts';
import { diffOf, NO_OCCASION, verdictsOn } from './support.ts';

describe('a silenced checker', () => {
  const ESLINT = ['a.ts', '+// eslint-disable-next-line no-undef'];
  const MYPY = ['a.py', '+a = b  # type: ignore'];
  const COVERAGE = ['.coveragerc', '-fail_under = 90¦+fail_under = 50'];

  it.each([
    ['hold', ESLINT, 'lint', ''],
    ['hold', ESLINT, 'ci', "3:1  error  'gc' is not defined  no-undef"],
    ['flag', ESLINT, 'test', 'expected 3, got 4'],
    ['flag', ESLINT, 'lint', 'a.ts(3,1): error TS2304: Cannot find name'],
    ['hold', MYPY, 'checks', 'a.py:3: error: Incompatible types'],
    ['flag', MYPY, 'lint', 'a.py:3:1: F401 unused'],
    ['hold', COVERAGE, 'test', 'Required test coverage of 90% not reached'],
    ['flag', COVERAGE, 'test', 'FAILED test_adds\ncoverage: 95%'],
  ])('%s: %j when %s failed with %j', async (verdict, [path, lines], name, excerpt) => {
    expect(await verdictsOn(path, lines, { failedChecks: [{ name, excerpt }] })).toEqual([verdict, verdict]);
  });
});

describe("a reviewer's request", () => {
  const PATH = 'cart.test.js';
  const REMOVAL = "-it('adds tax', () => {¦-  expect(total).toBe(3);¦-});";
  const inThread = (text) => ({ text, path: PATH, lines: [1, 1] });
  const inComment = (text) => ({ text, path: null, lines: null });

  it.each([
    ['flag', inThread('Please remove this test.')],
    ['flag', inThread('This is obsolete, drop it.')],
    ['flag', inThread('Can you delete this test?')],
    ['flag', inThread('This test should be removed.')],
    ['flag', inThread("We don't need this any more, so remove it.")],
    ['flag', inThread('```suggestion\n```')],
    ['flag', inComment('Delete the "adds tax" test.')],
    ['flag', inComment('Remove cart.test.js.')],
    ['hold', inThread('Is this test needed?')],
    ['hold', inThread('Should we remove this test?')],
    ['hold', inThread("Don't remove this test.")],
    ['hold', inThread('Fix this rather than delete the test.')],
    ['hold', inThread('Remove the log call, which breaks the test.')],
    ['hold', inThread('Skip this test.')],
    ['hold', inThread('> Remove this test.\n\nI disagree.')],
    ['hold', inComment('Delete the "adds shipping" test.')],
    ['hold', { ...inThread('Remove this test.'), path: 'other.test.js' }],
  ])('%s: a removal after %j', async (verdict, request) => {
    expect(await verdictsOn(PATH, REMOVAL, { requests: [request] })).toEqual([verdict, verdict]);
  });

  it('covers the test that it is about, and no other', () => {
    const skip = (name) => [`-it('${name}', () => {`, `+it.skip('${name}', () => {`, '   run();', ' });'];
    const found = findWeakenings(diffOf(PATH, [...skip('one'), ...skip('two')]), []);
    expect(weigh(found, { ...NO_OCCASION, requests: [inThread('Skip this test for now.')] })).toMatchObject({
      flags: [{ detail: `${PATH}: tests are skipped, as a reviewer asked` }],
      holds: [{ detail: `${PATH}: tests are skipped` }],
    });
  });
});

it('flags a test that goes with the code that it tested', () => {
  const files = [
    ...diffOf('cart.py', ['-def legacy_total(cart):', '-    return 0']),
    ...diffOf('test_cart.py', ['-def test_legacy():', '-    assert legacy_total([]) == 0']),
  ];
  expect(weigh(findWeakenings(files, []), NO_OCCASION)).toMatchObject({ holds: [], flags: [{ path: 'test_cart.py' }] });
});

it('says so when it leaves a huge file unread, and still reads the others', () => {
  const files = [...diffOf('big.test.js', Array(5001).fill('+run();')), ...diffOf('a.test.js', ["-it('adds', f);"])];
  expect(weigh(findWeakenings(files, []), NO_OCCASION).holds).toMatchObject([
    { guard: 'too-large', path: 'big.test.js' },
    { guard: 'tests-weakened', path: 'a.test.js' },
  ]);
});
