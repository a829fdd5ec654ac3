import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { build } from 'esbuild';

it('marks exactly those files of core/ as @replayed that run inside workflows', async () => {
  const { metafile } = await build({
    entryPoints: ['workflows/index.ts'],
    bundle: true,
    packages: 'external',
    metafile: true,
    write: false,
  });
  const bundled = Object.keys(metafile.inputs).filter((file) => file.startsWith('core/'));
  const marked = readdirSync('core', { recursive: true, encoding: 'utf8' })
    .map((file) => join('core', file))
    .filter((file) => file.endsWith('.ts') && readFileSync(file, 'utf8').startsWith('// @replayed'));

  expect(bundled).toContain('core/model/memory.ts');
  expect(marked.toSorted()).toEqual(bundled.toSorted());
});
