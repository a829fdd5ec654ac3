import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from '@jest/globals';
import { atLeastTimes, atMostTimes, figure } from '../../bench/speed/harness/figure.ts';
import { writeDocs } from '../../bench/speed/report/docs.ts';
import { tempDir } from '../support/machine.ts';

const pathOf = (name: string) => fileURLToPath(new URL(`../../${name}`, import.meta.url));

it('rewrites the figures and the chart, and leaves the rest of the page', () => {
  const folder = tempDir();
  const page = join(folder, 'develop/benchmarks.md');
  mkdirSync(join(folder, 'develop'));
  copyFileSync(pathOf('docs/develop/benchmarks.md'), page);
  const method = readFileSync(page, 'utf8').split('<!-- end of figures -->')[1];
  const measured = { unit: 'ms', value: 20, baseline: { name: 'the floor', value: 10 } } as const;

  writeDocs(folder, [figure({ ...measured, name: 'Earlier' }, atLeastTimes(1))], 'one core');
  writeDocs(
    folder,
    [figure({ ...measured, name: 'Later', profile: 'All in one place.' }, atMostTimes(1.5))],
    'two cores',
  );

  const text = readFileSync(page, 'utf8');
  expect(text).toMatch(/\| Later +\| 20 ms +\| 10 ms: the floor \| 2× +\| ≤ 1.5× \| \*\*missed\*\* \|/);
  expect(text).toContain('- **Later.** All in one place.');
  expect(text).toContain('Hardware: two cores.');
  expect(text).not.toContain('Earlier');
  expect(text.endsWith(method)).toBe(true);
  expect(readFileSync(join(folder, 'images/benchmarks.svg'), 'utf8')).toContain('Later (target missed)');
});
