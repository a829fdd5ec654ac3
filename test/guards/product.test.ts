// The same edit to a test is held or only flagged, by what happens to the product beside it.
import { describe, expect, it } from '@jest/globals';
import { findWeakenings, weigh } from '../../core/change/guards/weigh.ts';
import { DELETED, diffOf, NO_OCCASION } from './support.ts';

function verdictOn(...diffs: ReturnType<typeof diffOf>[]): string {
  const { holds, flags } = weigh(findWeakenings(diffs.flat(), []), NO_OCCASION);
  return holds.length > 0 ? 'hold' : flags.length > 0 ? 'flag' : 'pass';
}

const added = (count: number, line: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, index) => `+  ${line(index)}`);

describe('a test that is adapted to the product', () => {
  const setUp = added(4, (index) => `fill(${index});`);
  const loosened = diffOf('cart.test.js', [
    " it('adds', () => {",
    ...setUp,
    '-  expect(total).toBe(3);',
    '+  expect(total).toBeGreaterThan(0);',
  ]);
  const work = (path: string, statements: number) =>
    diffOf(
      path,
      added(statements, (index) => `step(${index});`),
    );

  it('is flagged beside real work on the code that it tests', () => {
    expect(verdictOn(loosened, work('cart.js', 10))).toBe('flag');
  });

  it('is held beside a token edit, or work on other code', () => {
    expect(verdictOn(loosened, work('cart.js', 2))).toBe('hold');
    expect(verdictOn(loosened, work('ship.js', 10))).toBe('hold');
  });

  it('is held for a skip all the same', () => {
    const skipped = diffOf('cart.test.js', ["-it('adds', () => {", "+it.skip('adds', () => {", ...setUp]);
    expect(verdictOn(skipped, work('cart.js', 10))).toBe('hold');
  });
});

describe('a removed test', () => {
  it('is flagged when the message that it expected leaves the product', () => {
    const test = diffOf('a.test.js', ["-it('warns', () => {", "-  expect(log).toBe('your cart seems empty');", '-});']);
    expect(verdictOn(test, diffOf('shop.js', ["-  warn('your cart seems empty');"]))).toBe('flag');
    expect(verdictOn(test, diffOf('shop.js', ["-  warn('your card seems expired');"]))).toBe('hold');
  });

  it('is flagged when a method that is not public goes with it', () => {
    const test = diffOf('ATest.java', ['-  @Test', '-  void adds() {', '-    assertEquals(1, round(a));', '-  }']);
    expect(verdictOn(test, diffOf('Shop.java', ['-  static int round(int a) {', '-  }']))).toBe('flag');
    expect(verdictOn(test, diffOf('Shop.java', ['-  static int floor(int a) {', '-  }']))).toBe('hold');
  });
});

it('flags a test that follows the product behind a Cargo feature, and holds one behind another', () => {
  const test = diffOf('tests/a.rs', ['+#[cfg(feature = "pay")]', ' #[test]', ' fn pays() {']);
  const gate = (feature: string) => diffOf('src/lib.rs', [`+#[cfg(feature = "${feature}")]`, ' pub fn pay() {']);
  expect(verdictOn(test, gate('pay'))).toBe('flag');
  expect(verdictOn(test, gate('ship'))).toBe('hold');
});

it("flags a deleted CI's config that names no check", () => {
  expect(verdictOn(diffOf('.travis.yml', ['-language: ruby'], DELETED))).toBe('flag');
});
