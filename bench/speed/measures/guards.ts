// `explain-diff` on 1,000 changed lines of tests in four languages, from the start of the process to its end.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { percentile } from '../../statistics.ts';
import { atMost, figure, type Figure } from '../harness/figure.ts';
import type { Lab } from '../harness/lab.ts';

const HUNKS_IN_A_FILE = 25;
const EDITS_IN_A_HUNK = 5;
const STYLES: Record<string, [opening: string, assertion: string]> = {
  'cart.test.ts': ["it('adds NAME', () => {", '  expect(total(NAME)).toBe(VALUE);'],
  'test_cart.py': ['def test_NAME():', '    assert total(NAME) == VALUE'],
  'cart_test.go': ['func TestNAME(t *testing.T) {', '\trequire.Equal(t, VALUE, total(NAME))'],
  'CartTest.java': ['  void addsNAME() {', '    assertEquals(VALUE, total(NAME));'],
};

function hunkOf([opening, assertion]: [string, string], index: number): string[] {
  const side = (sign: string, value: string): string[] =>
    Array.from({ length: EDITS_IN_A_HUNK }, (_, edit) =>
      `${sign}${assertion}`.replace('NAME', `cart${index}x${edit}`).replace('VALUE', value),
    );
  const range = `${index * 20 + 1},${EDITS_IN_A_HUNK + 1}`;
  return [
    `@@ -${range} +${range} @@`,
    ` ${opening.replace('NAME', `Cart${index}`)}`,
    ...side('-', '3'),
    ...side('+', '4'),
  ];
}

export async function guards(lab: Lab, { samples = 11 } = {}): Promise<Figure[]> {
  const lines = Object.entries(STYLES).flatMap(([path, style]) => [
    `diff --git a/${path} b/${path}`,
    ...Array.from({ length: HUNKS_IN_A_FILE }, (_, index) => hunkOf(style, index)).flat(),
  ]);
  const file = join(mkdtempSync(join(tmpdir(), 'diff-')), 'change.diff');
  writeFileSync(file, `${lines.join('\n')}\n`);
  const times: number[] = [];
  while (times.length < samples) times.push(await lab.cli(['explain-diff', file], lab.env()).succeeded());
  return [
    figure({ name: '`explain-diff` on 1,000 lines, p50', unit: 'ms', value: percentile(times, 50) }, atMost(1000)),
  ];
}
