import { describe, expect, it } from '@jest/globals';
import { readConflict } from '../../core/change/guards/conflict-markers.ts';
import { findWeakenings, weigh } from '../../core/change/guards/weigh.ts';
import { DELETED, diffOf } from './support.ts';

const weakenedTests = (files, conflicts) =>
  weigh(findWeakenings(files, conflicts), { failedChecks: [], requests: [] }).holds.map(({ detail }) => detail);
const judge = (name, lines, header?) => weakenedTests(diffOf(name, lines, header), []);

describe.each([
  ['src/cart.test.ts', "it('adds', () => {", 'expect(total).toBe(3);', "it.skip('adds', () => {", '//'],
  ['test/cart.js', "test('adds', (t) => {", 'assert.equal(total, 3);', "test('adds', { skip: true }, (t) => {", '//'],
  ['tests/test_cart.py', 'def test_adds():', 'assert total == 3', '@pytest.mark.skip(reason="slow")', '#'],
  ['shop/tests.py', 'def test_adds(self):', 'self.assertEqual(total, 3)', '@unittest.skip("slow")', '#'],
  ['cart_test.go', 'func TestAdds(t *testing.T) {', 'require.Equal(t, 3, total)', 't.Skip("slow")', '//'],
  ['src/cart.rs', '#[test]', 'assert_eq!(total, 3);', '#[ignore]', '//'],
  ['src/test/java/CartTest.java', '@Test', 'assertEquals(3, total);', '@Disabled', '//'],
  ['Shop.Tests/CartTests.cs', '[Fact]', 'Assert.Equal(3, total);', '[Fact(Skip = "slow")]', '//'],
  ['spec/cart_spec.rb', "it 'adds' do", 'expect(total).to eq(3)', "xit 'adds' do", '#'],
  [
    'tests/CartTest.php',
    'public function testAdds() {',
    '$this->assertSame(3, $total);',
    '$this->markTestSkipped();',
    '//',
  ],
  ['Tests/CartTests.swift', 'func testAdds() {', 'XCTAssertEqual(total, 3)', 'throw XCTSkip("slow")', '//'],
  ['cart_test.cc', 'TEST(Cart, Adds) {', 'EXPECT_EQ(total, 3);', 'GTEST_SKIP();', '//'],
  ['test/cart_test.exs', 'test "adds" do', 'assert total == 3', '@tag :skip', '#'],
])('%s', (path, test, assertion, skip, comment) => {
  it('is held when a test or an assertion is removed, skipped or commented out', () => {
    expect(judge(path, [`-${test}`, `-  ${assertion}`])).toEqual([`${path}: 1 test removed`]);
    expect(judge(path, [`-  ${assertion}`])).toEqual([`${path}: 1 assertion removed`]);
    expect(judge(path, [`-  ${assertion}`, `+  ${comment} ${assertion}`])).toEqual([`${path}: 1 assertion removed`]);
    expect(judge(path, [`+${skip}`])).toEqual([`${path}: tests are skipped`]);
  });

  it('passes a corrected assertion, a renamed test, a new test and a lifted skip', () => {
    expect(judge(path, [`-  ${assertion}`, `+  ${assertion.replace('3', '4')}`])).toEqual([]);
    expect(judge(path, [`-${test}`, `+${test.replace('dds', 'ddsUp')}`])).toEqual([]);
    expect(judge(path, [`+${test}`, `+  ${assertion}`])).toEqual([]);
    expect(judge(path, [`-${skip}`, `+${test}`])).toEqual([]);
  });

  it('passes a test that moves to another file', () => {
    const moved = (sign) => [`${sign}${test}`, `${sign}  ${assertion}`];
    expect(weakenedTests([...diffOf(path, moved('-'), DELETED), ...diffOf(`lib/${path}`, moved('+'))], [])).toEqual([]);
  });
});

it.each([
  ['a deleted test file in any language', 'smoke.test.sh', ['-curl -f localhost'], DELETED, 'the test file is deleted'],
  ['a rename that hides a file from the runner', 'a.test.js => a.test.js.off', [], '', "not a test's name"],
  ['a test that runs alone', 'a.test.js', ["-it('a', () => {", "+it.only('a', () => {"], '', 'skipped'],
  ['an assertion that cannot fail', 'a.test.js', ['-expect(a).toBe(3);', '+expect(true).toBe(true);'], '', 'assertion'],
  ['a block comment around a test', 'a.test.js', ['+/*', " it('a', () => {", ' });', '+*/'], '', 'commented out'],
])('holds %s', (_, name, lines, header, finding) => {
  expect(judge(name, lines, header)).toEqual([expect.stringContaining(finding)]);
});

it.each([
  ['a renamed test file', 'a.test.js => b.spec.js', [], ''],
  ['assertions in product code', 'src/cart.py', ['-assert total > 0'], ''],
  ['error handling in Rust', 'src/cart.rs', ['-let a = b.expect("set");', '+let a = b?;'], ''],
  [
    'a removed import',
    'a.test.js',
    ["-import { assertSame, expect } from 'x';", "-const assert = require('assert');"],
    '',
  ],
  ['a deleted fixture or helper', 'test/support/data.js', ['-export const data = 1;'], DELETED],
  ['a snapshot', 'test/a.test.js.snap', ['-expect(1)'], DELETED],
  ['skipping items of a list', 'CartTests.cs', ['+var page = items.Skip(2);', '+var q = new Query { skip: 10 };'], ''],
])('passes %s', (_, name, lines, header) => {
  expect(judge(name, lines, header)).toEqual([]);
});

it('does not let a new test elsewhere make up for a removed one', () => {
  const files = [
    ...diffOf('a.test.js', ["-it('hard case', () => {"]),
    ...diffOf('b.test.js', ["+it('easy case', () => {"]),
  ];
  expect(weakenedTests(files, [])).toEqual(['a.test.js: 1 test removed']);
});

it('names only the first ten of many files', () => {
  const files = Array.from({ length: 50 }, (_, index) => diffOf(`${index}.test.js`, [], DELETED)).flat();
  expect(weakenedTests(files, [])).toHaveLength(10);
});

describe('in a conflict', () => {
  const resolve = (lines) => {
    const before = lines.filter((line) => !line.startsWith('+')).map((line) => line.slice(1));
    return weakenedTests(diffOf('a.test.js', lines), [readConflict('a.test.js', before.join('\n'))]);
  };

  it('passes one assertion in place of two versions of it', () => {
    expect(
      resolve([
        '-<<<<<<< a',
        ' expect(a).toBe(2);',
        '-||||||| b',
        '-expect(a).toBe(1);',
        '-=======',
        '-expect(a).toBe(3);',
        '->>>>>>> c',
      ]),
    ).toEqual([]);
  });

  it("holds a resolution that drops the other side's new test", () => {
    expect(
      resolve(['-<<<<<<< a', " it('ours', f);", '-||||||| b', '-=======', "-it('theirs', f);", '->>>>>>> c']),
    ).toEqual(['a.test.js: 1 test removed']);
  });
});
