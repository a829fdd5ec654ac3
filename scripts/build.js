import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { build } from 'esbuild';
import { copyGrammars } from './grammars.js';
import { buildInboxPage } from './inbox-page.js';
import { root } from './prepare.js';

// What the one-shot commands need is bundled, because resolving packages is most of a short command's time.
// GitHub's workflow parser imports JSON in a way that Node loads only once it is bundled.
const BUNDLED = ['@actions/expressions', '@actions/workflow-parser', '@octokit/graphql', 'commander', 'yaml', 'zod'];

/**
 * Most runs compile no pattern, but the rules are synchronous and cannot `import()`. So RE2 loads on first use.
 * @type {import('esbuild').Plugin}
 */
const lazyRe2 = {
  name: 'lazy-re2',
  setup(bundler) {
    bundler.onResolve({ filter: /^re2js$/, namespace: 'file' }, ({ path }) => ({ path, namespace: 'lazy' }));
    bundler.onLoad({ filter: /^re2js$/, namespace: 'lazy' }, () => ({
      contents: "export const RE2JS = new Proxy({}, { get: (_, name) => require('re2js').RE2JS[name] });",
    }));
  },
};

process.chdir(root);
/** @type {{ dependencies: Record<string, string>, version: string }} */
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: ['cli/main.ts'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: Object.keys(manifest.dependencies).filter((name) => !BUNDLED.includes(name)),
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: "import { createRequire as __require_ } from 'node:module'; const require = __require_(import.meta.url);",
  },
  plugins: [lazyRe2],
  logLevel: 'warning',
});
chmodSync('dist/main.js', 0o755);
copyGrammars();
await buildInboxPage();

// Webpack takes seconds, so workers load this file and never run it.
const workflowsPath = `${root}workflows/index.ts`;
const { code } = await bundleWorkflowCode({
  workflowsPath,
  // No module keeps state, so all workflows can share one copy of the code.
  preloadModules: [workflowsPath],
  payloadConverterPath: `${root}workflows/payloads.ts`,
  workflowInterceptorModules: [`${root}workflows/task-boundaries.ts`],
  logger: new DefaultLogger('ERROR'),
});
writeFileSync('dist/workflow-bundle.js', code);
