import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { build } from 'esbuild';

/** The packages that load with a module, before any `import()` runs. */
async function packagesLoadedBy(entry) {
  const options = { bundle: true, write: false, metafile: true, platform: 'node', packages: 'external' } as const;
  const { inputs } = (await build({ entryPoints: [entry], ...options })).metafile;
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const { path, kind } of inputs[file]?.imports ?? []) if (kind === 'import-statement') loaded.add(path);
  }
  return ['re2js', 'yaml', 'zod'].filter((name) => loaded.has(name));
}

it.each(['config/load.ts', 'config/repository.ts', 'cli/target/target.ts', 'cli/terminal/flags.ts'])(
  'keeps short commands quick: %s loads no parser',
  async (entry) => expect(await packagesLoadedBy(entry)).toEqual([]),
);

it('loads the parsers once there is a file', async () => {
  expect(await packagesLoadedBy('config/operator-file.ts')).toEqual(['re2js', 'yaml', 'zod']);
});

// `import { z } from 'zod'` keeps all of it, in the chunk that every command loads. `import * as z` does not.
it("leaves zod's translations out of the build", () => {
  const built = readdirSync('dist')
    .filter((name) => name.endsWith('.js'))
    .map((name) => readFileSync(`dist/${name}`, 'utf8'));
  expect(new Set(built.join('').match(/zod\/v4\/locales\/\w+/g))).toEqual(new Set(['zod/v4/locales/en']));
});
